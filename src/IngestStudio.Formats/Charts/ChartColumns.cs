using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Charts;

/// <summary>A chart's columns, found in a schema and checked. <paramref name="Series"/> is -1 without one.</summary>
internal sealed record ChartColumns(int Key, DataType KeyType, int[] Values, int Series)
{
    /// <exception cref="ChartException">The chart cannot be drawn from these columns.</exception>
    public static ChartColumns Find(ChartSpec spec, Schema schema)
    {
        if (spec.Kind == ChartKind.Scatter && spec.Values.Count == 0)
            throw new ChartException("A scatter chart needs a numeric column as its values.");
        var key = spec.Kind == ChartKind.Histogram ? Numeric(spec.Key) : Any(spec.Key);
        return new ChartColumns(key, schema[key].Type, [.. spec.DrawnValues.Select(Numeric)], spec.HasSeries ? Any(spec.Series!) : -1);

        int Any(string name) =>
            schema.IndexOf(name) is >= 0 and var index ? index : throw new ChartException($"There is no column '{name}'.");

        int Numeric(string name) => schema[Any(name)].Type is { IsNumeric: false } type
            ? throw new ChartException($"Column '{name}' holds {type}, and this chart needs numbers.")
            : Any(name);
    }
}

internal sealed class ChartException(string message) : StudioException(message);
