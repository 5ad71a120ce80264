using IngestStudio.Formats.Columns;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>Stands in for a table of windows as though it held the rows, so that they keep their types from batch to batch.</summary>
internal sealed class WindowInput(DeltaTarget table, Schema? rows, WindowOptions options) : ILoadTarget
{
    public string Name => table.Name;

    public Schema? Schema => rows;

    public long Version => table.Version;

    public (LakeLocation File, string Address) RejectsOf(Guid run) => table.RejectsOf(run);

    public Schema Storable(Schema schema) => table.Storable(schema);

    public ColumnVector? Highest(int column, CancellationToken cancellation) => null;

    public ITargetWrite Prepare(Schema schema, bool[] isInSource, LoadDefinition definition, RunInfo run)
    {
        var layout = new WindowLayout(options, schema);
        var isOther = table.Schema is { } existing && !existing.Equals(layout.Schema);
        if (isOther && table.Basis!.Files.Any())
        {
            throw new LoadException($"{Name}: the table has the columns {table.Schema}, but the windows have {layout.Schema}. "
                + "Choose a new table, or reset the stream and empty this one.");
        }

        var writing = definition with
        {
            Mode = isOther || options.Output == WindowOutput.Complete ? WriteMode.Overwrite
                : options.Output == WindowOutput.Update ? WriteMode.Merge
                : WriteMode.Append,
            MergeSchema = isOther,
            Key = [.. layout.Schema.Take(2 + layout.Key.Length).Select(column => column.Name)],
        };
        return new WindowWrite(table.Prepare(layout.Schema, [.. layout.Schema.Select(_ => true)], writing, run), schema, layout);
    }
}
