using System.Globalization;
using IngestStudio.Components.Shell;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Components.Previews;

/// <summary>Read options in a page's URL, under the names of the command line's flags.</summary>
internal static class ReadOptionsQuery
{
    public static ReadOptions ReadOptions(this PageAddress address) => new()
    {
        HasHeader = bool.TryParse(address["header"], out var hasHeader) ? hasHeader : null,
        Delimiter = address["delimiter"],
        Quote = address["quote"],
        Escape = address["escape"],
        RowTerminator = address["row-terminator"],
        Encoding = address["encoding"],
        SkipRows = int.TryParse(address["skip-rows"], NumberStyles.None, CultureInfo.InvariantCulture, out var lines) ? lines : null,
        Recipe = address["repair"] == "true" ? Recipe.Suggested : null,
        Sheet = address["sheet"],
        RowTag = address["row-tag"],
        Flatten = address["flatten"] == "true" ? address["explode"] ?? "" : null,
        KeepEmpty = address["keep-empty"] == "true" ? true : null,
        Version = address["version"] is { } version ? Version(version) : null,
        AsOf = address["as-of"] is { } time ? Time(time) : null,
    };

    public static PageAddress With(this PageAddress address, ReadOptions options) => address
        .With("header", options.HasHeader is { } hasHeader ? Display.Flag(hasHeader) : null)
        .With("delimiter", options.Delimiter)
        .With("quote", options.Quote)
        .With("escape", options.Escape)
        .With("row-terminator", options.RowTerminator)
        .With("encoding", options.Encoding)
        .With("skip-rows", options.SkipRows?.ToString(CultureInfo.InvariantCulture))
        .With("repair", options.Recipe == Recipe.Suggested ? "true" : null)
        .With("sheet", options.Sheet)
        .With("row-tag", options.RowTag)
        .With("flatten", options.Flatten is null ? null : "true")
        .With("explode", options.Flatten is "" ? null : options.Flatten)
        .With("keep-empty", options.KeepEmpty == true ? "true" : null)
        .With("version", options.Version?.ToString(CultureInfo.InvariantCulture))
        .With("as-of", options.AsOf?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture));

    private static long? Version(string text) => long.TryParse(text, CultureInfo.InvariantCulture, out var version) ? version : null;

    private static DateTimeOffset? Time(string text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? time : null;
}
