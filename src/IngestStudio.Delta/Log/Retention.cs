using System.Globalization;

namespace IngestStudio.Delta;

/// <summary>How long a table keeps the files that it has removed, for readers of earlier versions.</summary>
internal static class Retention
{
    private const string Property = "delta.deletedFileRetentionDuration";

    /// <exception cref="DeltaException">The table's setting cannot be understood.</exception>
    public static TimeSpan Of(Snapshot table)
    {
        var setting = table.Metadata.Setting(Property) ?? "interval 1 week";
        var seconds = setting.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries).SkipWhile(word => word == "interval")
            .Chunk(2).Select(SecondsOf).DefaultIfEmpty(double.NaN).Sum();
        return seconds < TimeSpan.MaxValue.TotalSeconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new DeltaException(table.Location, $"{Property} is '{setting}', which is not a duration such as 'interval 7 days'.");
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
