using IngestStudio.Formats.Repair;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Reading;

public enum FindingKind
{
    TooManyFields,
    TooFewFields,
    StrayQuote,
    UnclosedQuote,
    SplitRow,
    OtherDelimiter,
    WrongType,
    InvalidBytes,
    LostRowTerminators,
    RowTooLarge,
    TooManyColumns,
    Title,
    Comment,
    EmptyLine,
    RepeatedHeader,
    Footer,
    SecondTable,
    SeparatorHint,
    EndOfFileMark,
    TrailingDelimiter,
    MixedLineEnds,
    GuessedEncoding,
    AmbiguousDate,
    AmbiguousNumber,
    CurrencyAmounts,
    NullMarkers,
    LostPrecision,
    ColumnDrift,
    PassedOver,
    Unreadable,
    Edited,
    BrokenRecord,
    VaryingShape,
    OutsideRows,
    EmptyArray,
    Filtered,
    KeptAsCorrupt,
    JoinedHeader,
    Subtotal,
}

/// <summary>What became of the text that a finding is about.</summary>
public enum FindingEffect
{
    /// <summary>Worth knowing; no row is affected.</summary>
    Noted,

    /// <summary>A line that is not data.</summary>
    Skipped,

    /// <summary>A sound row that was left out as asked.</summary>
    Filtered,

    /// <summary>A malformed row that was mended and read.</summary>
    Repaired,

    /// <summary>A malformed row that was set aside.</summary>
    Rejected,

    /// <summary>The file cannot be read as it is.</summary>
    Fatal,
}

/// <summary>Something odd in a file. <paramref name="Message"/> is a plain sentence that leaves out the file and the line.</summary>
public sealed record Finding(FindingKind Kind, FindingEffect Effect, string File, string Message)
{
    /// <summary>Counted from 1; 0 where the format has no lines or the finding is about the whole file.</summary>
    public long Line { get; init; }

    public long ByteOffset { get; init; }

    public string? RawText { get; init; }

    /// <summary>The name of the column concerned, if it is one column.</summary>
    public string? Column { get; init; }

    /// <summary>The row's fields as far as they could be told apart, or as they were repaired.</summary>
    public IReadOnlyList<string>? Fields { get; init; }

    /// <summary>The remedy that was applied.</summary>
    public Remedy? Remedy { get; init; }

    /// <summary>For lost row terminators: how many fields the rows had.</summary>
    public int? Width { get; init; }

    /// <summary>The kind as commands and stored rows spell it: <c>too-many-fields</c>.</summary>
    public string KindName => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(Kind.ToString());

    /// <summary>How many rows were filtered, or lines skipped.</summary>
    internal long Rows { get; init; } = 1;

    /// <summary>The stage of a load that rejected the row, if its reader did not.</summary>
    internal int? Stage { get; init; }

    /// <summary>How many rows the reader gave before this finding, which places it among them.</summary>
    internal long RowsBefore { get; init; }

    /// <summary>Turns a line within a slice into a line of the file.</summary>
    internal Finding After(long linesBefore) => Line > 0 && linesBefore > 0 ? this with { Line = Line + linesBefore } : this;

    public override string ToString() => Line > 0 ? $"{File}, line {Line}: {Message}" : $"{File}: {Message}";
}

/// <summary>A file cannot be read, or a bad row ends the work.</summary>
internal sealed class ReadException(Finding finding, Exception? cause = null) : StudioException(finding.ToString(), cause)
{
    public Finding Finding { get; } = finding;

    internal static ReadException Unreadable(object file, string reason, Exception? cause = null) =>
        new(new Finding(FindingKind.Unreadable, FindingEffect.Fatal, $"{file}", reason), cause);
}
