using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;
using IngestStudio.Topics;

namespace IngestStudio.Runs;

/// <summary>The place in the source that a load's error is about.</summary>
internal static class Blame
{
    /// <summary>A run is stored and sent whole, so it holds only the start of a huge row.</summary>
    private const int LongestText = 2000;

    /// <summary>A folder without data files is not one, and neither is a topic or a database's table.</summary>
    public static string? File(Exception error) =>
        (error is ReadException { Finding: { Kind: not FindingKind.PassedOver } finding } ? finding.File : Row(error)?.File) is { } file
            && !DatabaseAddress.Is(file) && !TopicAddress.Is(file)
            ? file
            : null;

    public static RejectedRow? Row(Exception error) =>
        (error as ReadException ?? error.InnerException as ReadException)?.Finding
            is { Effect: FindingEffect.Rejected, RawText: { } text } row
            ? RejectedRow.Of(row with { RawText = Display.Shorten(text, LongestText) })
            : null;
}
