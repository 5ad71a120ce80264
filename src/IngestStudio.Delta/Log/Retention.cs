using System.Globalization;

namespace IngestStudio.Delta;

/// <summary>How long a table keeps what readers of its earlier versions need.</summary>
internal static class Retention
{
    /// <summary>For the files that it has removed.</summary>
    /// <exception cref="DeltaException">The table's setting cannot be understood.</exception>
    public static TimeSpan Of(Snapshot table) => Of(table, "delta.deletedFileRetentionDuration", "interval 1 week");

    public static TimeSpan OfLog(Snapshot table) => Of(table, "delta.logRetentionDuration", "interval 30 days");

    private static TimeSpan Of(Snapshot table, string property, string usual)
    {
        var setting = table.Metadata.Setting(property) ?? usual;
        var seconds = setting.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries).SkipWhile(word => word == "interval")
            .Chunk(2).Select(SecondsOf).DefaultIfEmpty(double.NaN).Sum();
        return seconds < TimeSpan.MaxValue.TotalSeconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new DeltaException(table.Location, $"{property} is '{setting}', which is not a duration such as 'interval 7 days'.");
    }

    private static double SecondsOf(string[] words) =>
        words is [var number, var unit] && uint.TryParse(number, CultureInfo.InvariantCulture, out var count)
            ? count * unit.TrimEnd('s') switch
            {
                "week" => 7 * 86_400,
                "day" => 86_400,
                "hour" => 3600,
                "minute" => 60,
                "second" => 1,
                "millisecond" => 1e-3,
                "microsecond" => 1e-6,
                _ => double.NaN,
            }
            : double.NaN;
}
