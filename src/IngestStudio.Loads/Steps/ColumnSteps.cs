using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads.Steps;

/// <summary>The steps that arrange, name and convert columns. They share vectors with their input wherever they can.</summary>
internal static class ColumnSteps
{
    public static readonly string[] MetadataColumns = ["ingestion_timestamp", "source_file", "source_system"];

    /// <param name="sources">For each column, the index of its source column, or -1 for nulls.</param>
    public static Dataset Project(Dataset source, Schema schema, int[] sources) =>
        schema.Equals(source.Schema) && sources.SequenceEqual(sources.Order())
        ? source
        : new StepDataset(source, schema, _ => new BatchStep(new BatchProjector(schema, sources).Project));

    /// <summary>The same values under other names, at any depth.</summary>
    public static Dataset Relabel(Dataset source, Schema schema) =>
        schema.Equals(source.Schema) ? source : new StepDataset(source, schema, _ =>
    {
        // A vector knows the names of its fields, so one whose fields are renamed must be copied.
        var copies = schema.Select((column, i) => column.Type == source.Schema[i].Type ? null : ColumnVector.Create(column.Type)).ToArray();
        return new BatchStep(batch =>
        {
            var vectors = batch.Vectors.Zip(copies, (vector, copy) => Copy(vector, copy, batch.RowCount));
            return new ColumnBatch(schema, [.. vectors], batch.RowCount) { Lines = batch.Lines };
        });
    });

    public static Dataset AddMetadata(Dataset source, DateTimeOffset time, string system)
    {
        // A source that has columns of these names keeps them, as source_file_2 and so on.
        var own = Enumerable.Range(0, source.Schema.Count).ToArray();
        var names = HeaderNames.ForSchema(
            [.. MetadataColumns, .. source.Schema.Select(column => column.Name)], MetadataColumns.Length + own.Length);
        var schema = new Schema(source.Schema.Select((column, i) => MetadataColumns.Contains(column.Name)
            ? column with { Name = names[MetadataColumns.Length + i] }
            : column)
            .Concat(MetadataColumns.Select((name, i) => new Column(name, i == 0 ? DataType.Timestamp : DataType.Text))));
        return new StepDataset(source, schema, scope =>
        {
            var (moment, file, origin) =
                (new FixedVector<long>(DataType.Timestamp), new BytesVector(DataType.Text), new BytesVector(DataType.Text));
            moment.Append((time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond);
            file.Append(scope.File);
            origin.Append(system);
            var constants = new Dictionary<int, ColumnVector> { [own.Length] = moment, [own.Length + 1] = file, [own.Length + 2] = origin };
            return new BatchStep(new BatchProjector(schema, [.. own, -1, -1, -1], constants).Project);
        });
    }

    /// <summary>Whether <see cref="Cast"/> can try one type as another.</summary>
    public static bool CanCast(DataType from, DataType to) =>
        to == DataType.Text || TypeUnion.Widens(from, to) || !(from.IsNested || to.IsNested);

    /// <summary>Converts columns by position, and rejects each row with a value that would change or a null that may not be.</summary>
    /// <param name="stage">Where the rejected rows come back in when they are replayed.</param>
    public static Dataset Cast(Dataset source, Schema schema, int stage) =>
        schema.Equals(source.Schema) ? source : new StepDataset(source, schema, scope =>
    {
        var casts = schema.Select((column, i) => new ColumnCast(source.Schema[i].Type, column)).ToArray();
        var isBad = Array.Empty<bool>();
        return new BatchStep(batch =>
        {
            isBad = isBad.Length < batch.RowCount ? new bool[batch.RowCount] : isBad;
            Array.Clear(isBad);
            var vectors = casts.Select((cast, i) => cast.Apply(batch.Vectors[i], batch.RowCount, (row, reason) =>
            {
                if (!isBad[row])
                    scope.Reject(batch, row, stage, schema[i].Name, $"Column {CellText.Quote(schema[i].Name)} {reason}");
                isBad[row] = true;
            }));
            var converted = new ColumnBatch(schema, [.. vectors], batch.RowCount) { Lines = batch.Lines };
            return isBad.AsSpan().Contains(true) ? scope.Where(converted, row => !isBad[row]) : converted;
        });
    });

    private static ColumnVector Copy(ColumnVector vector, ColumnVector? copy, int rows)
    {
        copy?.Truncate(0);
        for (var row = 0; copy is not null && row < rows; row++)
            copy.AppendFrom(vector, row);
        return copy ?? vector;
    }
}
