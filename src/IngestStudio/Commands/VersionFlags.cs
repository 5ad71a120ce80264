using System.CommandLine;
using System.Globalization;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Commands;

/// <summary>The flags that choose an earlier version of a Delta table.</summary>
internal sealed class VersionFlags
{
    private readonly Option<long?> _version = new("--version-as-of") { Description = "A version of a Delta table.", HelpName = "N" };
    private readonly Option<string> _time = new("--timestamp-as-of")
    {
        Description = "The version that a Delta table had at this time; UTC unless a zone is given.",
        HelpName = "TIME",
    };

    public VersionFlags(Command command)
    {
        command.Options.Add(_version);
        command.Options.Add(_time);
    }

    /// <exception cref="OptionException">The time is not in ISO 8601 form.</exception>
    public ReadOptions Bind(ParseResult parsed) =>
        new() { Version = parsed.GetValue(_version), AsOf = parsed.GetValue(_time) is { } text ? ParseTime(text) : null };

    // The year comes first, because 03/04 could be either of two days.
    private static DateTimeOffset ParseTime(string text) =>
        text is [_, _, _, _, '-', ..]
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : throw new OptionException($"--timestamp-as-of takes a time such as 2025-03-31 or 2025-03-31T18:00:00+02:00, not '{text}'.");
}
