namespace IngestStudio.Formats.Delimited.Scanning;

internal readonly record struct Field(string Text, bool IsQuoted = false)
{
    public bool IsBlank => string.IsNullOrWhiteSpace(Text);
}

internal enum QuoteDefect
{
    None,

    /// <summary>A quoted field goes on after its closing quote.</summary>
    Stray,
    Unclosed,
}

/// <summary>Where a record ends and what is odd about its quotes.</summary>
/// <param name="Length">Without the terminator.</param>
/// <param name="Consumed">With the terminator.</param>
/// <param name="Breaks">Line breaks inside the record.</param>
/// <param name="LooseQuotes">Unquoted fields that hold a quote, such as an inch mark.</param>
internal readonly record struct RecordExtent(
    int Length, int Consumed, int Breaks = 0, QuoteDefect Defect = QuoteDefect.None, int LooseQuotes = 0);

/// <summary>A record as strings, for detection and for the few rows that need a closer look.</summary>
internal sealed record TextRecord(string Raw, Field[] Fields, RecordExtent Extent, string Terminator)
{
    public int Width => Fields.Length;

    public int Filled => Fields.Count(cell => !cell.IsBlank);

    public bool IsBlank => Array.TrueForAll(Fields, cell => cell.IsBlank);

    public bool IsSound => Extent.Defect == QuoteDefect.None;

    public string[] Texts => [.. Fields.Select(cell => cell.Text)];

    public bool HasWidth(int width) => IsSound && Width == width;
}
