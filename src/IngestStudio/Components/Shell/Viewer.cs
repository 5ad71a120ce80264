using System.Globalization;

namespace IngestStudio.Components.Shell;

/// <summary>What the browser said about its user.</summary>
internal sealed class Viewer
{
    private TimeZoneInfo _zone = TimeZoneInfo.Utc;

    public event Action? ThemeChanged;

    public bool IsDark
    {
        get;
        set
        {
            field = value;
            ThemeChanged?.Invoke();
        }
    }

    public string TimeZone => _zone.Id;

    public void UseTimeZone(string id) => _zone = TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : TimeZoneInfo.Utc;

    /// <summary>The moment at which the user's clock shows this time.</summary>
    public DateTimeOffset Moment(DateTime clock) => new(clock, _zone.GetUtcOffset(clock));

    /// <summary>A moment in the user's time zone.</summary>
    public string Time(DateTimeOffset moment) =>
        TimeZoneInfo.ConvertTime(moment, _zone).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
}
