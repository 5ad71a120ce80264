using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads.Streams;

/// <summary>The settings of windows, bound to the columns of the rows. Times are microseconds.</summary>
internal sealed class WindowLayout
{
    /// <exception cref="LoadException">A column is missing, or of the wrong type.</exception>
    public WindowLayout(WindowOptions options, Schema rows)
    {
        (Size, Slide, Output) = (EventClock.Micros(options.SizeSeconds), EventClock.Micros(options.Slide), options.Output);
        Key = FindKey(rows, options.GroupBy, "group by");
        Measures = [.. options.Measures.Select(measure => new Measure(
            measure, rows, measure.Column is { } name ? Find(rows, name, $"take the {measure.FunctionName} of") : -1))];
        Schema = DeltaSchema.Storable(new Schema(
        [
            new(WindowOptions.StartColumn, DataType.Timestamp), new(WindowOptions.EndColumn, DataType.Timestamp),
            .. Key.Select(i => new Column(rows[i].Name, rows[i].Type)), .. Measures.Select(measure => measure.Output),
        ]));
    }

    public long Size { get; }

    public long Slide { get; }

    public WindowOutput Output { get; }

    public int[] Key { get; }

    public Measure[] Measures { get; }

    /// <summary>Start, end, keys, aggregates.</summary>
    public Schema Schema { get; }

    public static int Find(Schema rows, string name, string purpose) => DeltaSchema.IndexOf(rows, name) is >= 0 and var found
        ? found
        : throw new LoadException(
            $"There is no column {CellText.Quote(name)} to {purpose}. The columns are {SchemaDifference.List(rows)}.");

    public static int[] FindKey(Schema rows, IEnumerable<string> names, string purpose) => [.. names.Select(name =>
        Find(rows, name, purpose) is var found && !rows[found].Type.IsNested
            ? found
            : throw new LoadException($"{CellText.Quote(name)} is nested, so it is no column to {purpose}. Flatten it in a step."))];

    /// <summary>The start of the last window that holds this time.</summary>
    public long LastStart(long time) => time - (time % Slide is < 0 and var before ? before + Slide : time % Slide);

    /// <summary>How many of the windows that hold this time end after <paramref name="moment"/>.</summary>
    public int CountEndingAfter(long time, long moment) =>
        LastStart(time) + Size - Math.Max(time, moment) is > 0 and var room ? (int)(((room - 1) / Slide) + 1) : 0;

    public bool IsClosed(long start, long watermark) => Output != WindowOutput.Complete && start + Size <= watermark;
}
