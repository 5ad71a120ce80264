using Cronos;
using IngestStudio.Formats.Reading;

namespace IngestStudio.SavedLoads;

/// <summary>When a load runs by itself, by the clock of a time zone.</summary>
public sealed record Schedule
{
    /// <summary>Minute, hour, day of the month, month and day of the week.</summary>
    public required string Cron { get; init; }

    /// <summary>An IANA name, such as <c>Europe/Berlin</c>.</summary>
    public string TimeZone { get; init; } = "UTC";

    public bool Paused { get; init; }

    /// <summary>The times after a moment, each with the zone's offset then.</summary>
    /// <exception cref="OptionException">The expression or the zone is wrong.</exception>
    internal IEnumerable<DateTimeOffset> TimesAfter(DateTimeOffset moment)
    {
        var expression = Parse();
        if (!TimeZoneInfo.TryFindSystemTimeZoneById(TimeZone, out var zone))
            throw new OptionException($"There is no time zone '{TimeZone}'. Use a name such as Europe/Berlin or UTC.");
        while (expression.GetNextOccurrence(moment, zone) is { } next)
            yield return moment = next;
    }

    internal DateTimeOffset? NextAfter(DateTimeOffset moment) => Paused
        ? null : TimesAfter(moment).Cast<DateTimeOffset?>().FirstOrDefault();

    internal void Validate()
    {
        if (!TimesAfter(DateTimeOffset.UnixEpoch).Any())
            throw new OptionException($"The schedule '{Cron}' names a day that never comes.");
    }

    private CronExpression Parse() => !string.IsNullOrWhiteSpace(Cron) && CronExpression.TryParse(Cron.Trim(), out var expression)
        ? expression
        : throw new OptionException(
            $"'{Cron}' is not a cron schedule. Give minute, hour, day, month and weekday, such as 30 6 * * MON-FRI.");
}
