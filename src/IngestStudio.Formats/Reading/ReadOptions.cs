using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Reading;

/// <summary>What the user chose about reading a file. Whatever is null is detected.</summary>
public sealed record ReadOptions
{
    internal const int MostSkippedRows = 100_000;

    private const int LongestMark = 16;

    internal static ReadOptions Detect { get; } = new();

    public bool? HasHeader { get; init; }

    /// <summary>The characters themselves. Empty: the file has one column.</summary>
    public string? Delimiter { get; init; }

    /// <summary>LF, CRLF and CR all mean any line end; other text ends rows in their place.</summary>
    public string? RowTerminator { get; init; }

    /// <summary>One character, or empty for no quoting.</summary>
    public string? Quote { get; init; }

    /// <summary>One character. Empty, or the quote itself: quotes are doubled.</summary>
    public string? Escape { get; init; }

    /// <summary>A name such as <c>utf-8</c> or <c>windows-1252</c>, or a code page number.</summary>
    public string? Encoding { get; init; }

    /// <summary>How many lines come before the header or the first row.</summary>
    public int? SkipRows { get; init; }

    /// <summary>Declared columns, such as <c>id long not null, price decimal(9,2)</c>.</summary>
    public string? Schema { get; init; }

    /// <summary>The XML element that makes a row, or the array in a JSON document whose items do.</summary>
    public string? RowTag { get; init; }

    /// <summary>For a Delta table: the version to read, in place of the newest.</summary>
    public long? Version { get; init; }

    /// <summary>For a Delta table: read the version that was the newest at this time.</summary>
    public DateTimeOffset? AsOf { get; init; }

    /// <summary>The name of a workbook's sheet.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// Lifts struct fields into columns, and explodes the arrays with these paths (<c>lines,lines.taxes</c>) into rows.
    /// Empty explodes the first array, the first within that, and so on; <c>-</c> explodes none.
    /// </summary>
    public string? Flatten { get; init; }

    /// <summary>Whether flattening keeps a row whose arrays are empty, with nulls, rather than filtering it.</summary>
    public bool? KeepEmpty { get; init; }

    public Recipe? Recipe { get; init; }

    /// <summary>Choices that were saved for files. What is chosen here wins over them.</summary>
    internal IReadRules? Rules { get; init; }

    /// <summary>These options, with <paramref name="saved"/> for whatever they leave open. Saved repairs come first.</summary>
    internal ReadOptions Over(ReadOptions saved) => this with
    {
        HasHeader = HasHeader ?? saved.HasHeader,
        Delimiter = Delimiter ?? saved.Delimiter,
        RowTerminator = RowTerminator ?? saved.RowTerminator,
        Quote = Quote ?? saved.Quote,
        Escape = Escape ?? saved.Escape,
        Encoding = Encoding ?? saved.Encoding,
        SkipRows = SkipRows ?? saved.SkipRows,
        Schema = Schema ?? saved.Schema,
        RowTag = RowTag ?? saved.RowTag,
        Sheet = Sheet ?? saved.Sheet,
        Recipe = Recipe is null || saved.Recipe is null
            ? Recipe ?? saved.Recipe
            : Recipe with { Steps = [.. saved.Recipe.Steps.Union(Recipe.Steps)] },
    };

    /// <exception cref="OptionException">An option is wrong, or contradicts another.</exception>
    internal void Validate()
    {
        var fault = this switch
        {
            { Quote: [_, _, ..] or [> '\x7E' or <= ' '] } => "The quote must be one ASCII character, or empty for none.",
            { Escape: [_, _, ..] or [> '\x7E' or <= ' '] } => "The escape must be one ASCII character, or empty for none.",
            { Version: < 0 } => "A table's version cannot be negative.",
            { Version: not null, AsOf: not null } => "Choose a version or a time, not both.",
            { RowTerminator: "" } => "The row terminator cannot be empty.",
            { SkipRows: < 0 or > MostSkippedRows } => $"The number of rows to skip must be between 0 and {MostSkippedRows:N0}.",
            { Delimiter.Length: > LongestMark } or { RowTerminator.Length: > LongestMark } =>
                $"A delimiter or terminator has at most {LongestMark} characters.",
            { Delimiter: { } delimiter } when delimiter == RowTerminator => "The delimiter and the row terminator must differ.",
            { Delimiter: { } delimiter, RowTerminator: null or "\n" or "\r\n" or "\r" } when delimiter.AsSpan().ContainsAny('\r', '\n') =>
                "A line break can be the delimiter only if another row terminator is chosen.",
            { Delimiter: { } delimiter } when (Quote is [var quote] && delimiter.Contains(quote))
                || (Escape is [var escape] && delimiter.Contains(escape)) =>
                "The delimiter cannot hold the quote or the escape.",
            { Recipe.FormatVersion: > Recipe.CurrentFormatVersion } => "The recipe was saved by a newer version of IngestStudio.",
            { Recipe.Steps: var steps } when steps.Any(step => step.Width is < 1 or > Delimited.Dialect.MaxColumns) =>
                $"A row has between 1 and {Delimited.Dialect.MaxColumns:N0} fields.",
            _ => null,
        };
        if (fault is not null)
            throw new OptionException(fault);
        _ = Encoding is null ? null : TextEncoding.Named(Encoding);
        _ = Schema is null ? null : SchemaText.Parse(Schema);
    }
}

/// <summary>Read options that were saved for a file or a pattern. Asked once per file, from any thread.</summary>
internal interface IReadRules
{
    ReadOptions? For(LakeFile file);
}

/// <summary>An option that is wrong whatever the file holds.</summary>
internal sealed class OptionException(string message) : StudioException(message);
