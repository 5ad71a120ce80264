namespace IngestStudio.Formats.Reading;

/// <summary>What the user chose about reading a file. Whatever is null is detected.</summary>
public sealed record ReadOptions
{
    public static ReadOptions Detect { get; } = new();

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

    /// <summary>The XML element that makes a row.</summary>
    public string? RowTag { get; init; }
}

/// <summary>How a text file is read: what the user chose, and what was detected for the rest.</summary>
public sealed record TextSettings(
    Setting<string> Encoding,
    Setting<string> Delimiter,
    Setting<string> Quote,
    Setting<string> Escape,
    Setting<string> RowTerminator,
    Setting<bool> HasHeader,
    Setting<int> SkipRows);

public sealed record Setting<T>(T Value, bool IsChosen)
{
    /// <summary>Other values that detection found nearly as likely, best first.</summary>
    public IReadOnlyList<T> RunnersUp { get; init; } = [];
}
