using System.Globalization;
using IngestStudio.Formats.Typing;

namespace IngestStudio;

/// <summary>How pages and commands write numbers, sizes and durations.</summary>
internal static class Display
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly string[] Units = ["B", "KB", "MB", "GB", "TB", "PB"];

    public static string Count(long count) => count.ToString("N0", Invariant);

    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Size(double bytes)
    {
        var unit = 0;
        for (; bytes >= 999.5 && unit < Units.Length - 1; unit++)
            bytes /= 1024;
        return $"{bytes.ToString(unit == 0 || bytes >= 99.95 ? "0" : "0.0", Invariant)} {Units[unit]}";
    }

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 10 => string.Create(Invariant, $"{Math.Max(0, time.TotalSeconds):0.0} s"),
        < 60 => $"{time.Seconds} s",
        < 3600 => $"{time.Minutes} min {time.Seconds} s",
        _ => $"{(long)time.TotalHours} h {time.Minutes} min",
    };

    /// <inheritdoc cref="CellText.Shorten"/>
    public static string Shorten(string text, int length) => CellText.Shorten(text, length);

    /// <summary>For ARIA attributes, which need the word where Blazor would drop the attribute.</summary>
    public static string Flag(bool value) => value ? "true" : "false";
}
