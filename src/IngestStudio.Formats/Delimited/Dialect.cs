using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Delimited;

/// <summary>The marks that structure delimited text.</summary>
/// <param name="Delimiter">Empty when rows have one field.</param>
/// <param name="Escape">Null when quotes are doubled.</param>
internal sealed record Dialect(string Delimiter, char? Quote = '"', char? Escape = null)
{
    public const int MaxRowBytes = 16 << 20;
    public const int MaxColumns = 10_000;

    /// <summary>Null for line ends of any kind.</summary>
    public string? RowTerminator { get; init; }

    /// <summary>For a file that lost its row terminators: a row ends after this many fields.</summary>
    public int? RowWidth { get; init; }

    /// <summary>With <see cref="RowWidth"/>: this many bytes at the end of a row's last field are the next row's first.</summary>
    public int FusedKeyLength { get; init; }

    /// <summary>Whole rows are quoted, as a spreadsheet saves a file that it opened with another delimiter.</summary>
    public bool QuotesRows { get; init; }

    /// <summary>Columns are aligned with runs of spaces.</summary>
    public bool CollapsesSpaces { get; init; }

    /// <summary>The <see cref="RowTerminator"/> for a chosen one: any line end stands for all of them.</summary>
    public static string? TerminatorFor(string? chosen) => chosen is "\n" or "\r\n" or "\r" ? null : chosen;

    public static string NameOf(string mark) => mark switch
    {
        "," => "commas",
        ";" => "semicolons",
        "\t" => "tabs",
        " " => "spaces",
        _ => $"'{Marks.Spell(mark)}'",
    };
}
