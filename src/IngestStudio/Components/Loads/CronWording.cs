using System.Globalization;

namespace IngestStudio.Components.Loads;

/// <summary>The usual schedules in words.</summary>
internal static class CronWording
{
    public const string Daily = "0 6 * * *";

    public static IReadOnlyList<(string Name, string Cron)> Presets { get; } =
    [
        ("Daily", Daily), ("Weekdays", "0 6 * * MON-FRI"), ("Hourly", "0 * * * *"), ("Every 15 min", "*/15 * * * *"),
        ("Monthly", "0 6 1 * *"),
    ];

    /// <summary>Any other expression is given back as it is.</summary>
    public static string Describe(string cron) => cron.ToUpperInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
    {
        ["*", "*", "*", "*", "*"] => "Every minute",
        [['*', '/', .. var step], "*", "*", "*", "*"] when Number(step) is > 1 and var every && 60 % every == 0 => $"Every {every} minutes",
        [var minute, "*", "*", "*", "*"] when Number(minute) is { } past => past == 0 ? "Hourly" : $"Hourly at :{past:00}",
        [var minute, var hour, var day, "*", var weekday] when (Number(minute), Number(hour)) is ({ } m, { } h) => (day, weekday) switch
        {
            ("*", "*") => $"Daily at {h:00}:{m:00}",
            ("*", "MON-FRI" or "1-5") => $"Weekdays at {h:00}:{m:00}",
            (_, "*") when Number(day) is { } date => $"Monthly on day {date} at {h:00}:{m:00}",
            _ => cron,
        },
        _ => cron,
    };

    private static int? Number(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : null;
}
