using System.Text;
using System.Text.Json.Nodes;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;

namespace IngestStudio.Delta;

/// <summary>The <c>stats</c> of an add action. Readers skip files on their word, so a bound that could mislead one is left out.</summary>
internal static class FileStatistics
{
    private const int IndexedColumns = 32;
    private const int MaxTextBytes = 64;

    // Some readers parse JSON numbers as doubles, which keep 15 digits.
    public const long LargestSafeDecimal = 999_999_999_999_999;

    public static string Format(long rowCount, IEnumerable<ColumnStatistics> columns)
    {
        JsonObject min = [], max = [], nulls = [];
        foreach (var column in columns.Where(column => !column.IsRepeated).Take(IndexedColumns))
        {
            Put(nulls, column.Path, column.NullCount);
            if (BoundsOf(column) is ({ } least, { } greatest))
            {
                Put(min, column.Path, least);
                Put(max, column.Path, greatest);
            }
        }

        var statistics = new JsonObject { ["numRecords"] = rowCount, ["minValues"] = min, ["maxValues"] = max, ["nullCount"] = nulls };
        return statistics.ToJsonString();
    }

    private static (JsonNode?, JsonNode?) BoundsOf(ColumnStatistics column) => column switch
    {
        { Type.IsInteger: true, Integers: var (min, max) } => ((long)min, (long)max),
        { Type.Kind: TypeKind.Decimal, Integers: var (min, max) } => (Decimal(min, column.Type), Decimal(max, column.Type)),
        { Type.Kind: TypeKind.Date, Integers: var (min, max) } => (Date(min), Date(max)),
        { Type.IsTemporal: true, Integers: var (min, max) } => (Timestamp(min, column.Type), Timestamp(max + 999, column.Type)),
        { Floats: var (min, max) } when double.IsFinite(min) && double.IsFinite(max) => (min, max),
        { Type.Kind: TypeKind.Text, Bytes: ({ Length: <= MaxTextBytes } min, { Length: <= MaxTextBytes } max) } =>
            (Encoding.UTF8.GetString(min), Encoding.UTF8.GetString(max)),
        _ => (null, null),
    };

    private static JsonNode? Decimal(Int128 unscaled, DataType type) =>
        Int128.Abs(unscaled) <= LargestSafeDecimal ? JsonNode.Parse(ValueText.FormatDecimal(unscaled, type.Scale)) : null;

    private static string? Date(Int128 days) => Instant(days * TimeSpan.TicksPerDay, "yyyy-MM-dd");

    /// <summary>Rounds down to a millisecond.</summary>
    private static string? Timestamp(Int128 micros, DataType type) =>
        Instant(micros * TimeSpan.TicksPerMicrosecond,
            type.Kind == TypeKind.Timestamp ? "yyyy-MM-ddTHH:mm:ss.fffZ" : "yyyy-MM-ddTHH:mm:ss.fff");

    private static string? Instant(Int128 unixTicks, string format) => unixTicks + DateTime.UnixEpoch.Ticks is var ticks
        && ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
        ? new DateTime((long)ticks).ToString(format, System.Globalization.CultureInfo.InvariantCulture)
        : null;

    private static void Put(JsonObject root, IReadOnlyList<string> path, JsonNode value) =>
        path.SkipLast(1).Aggregate((JsonNode)root, (parent, name) => parent[name] ??= new JsonObject())[path[^1]] = value;
}
