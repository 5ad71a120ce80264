using System.Text.Unicode;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Query.TSql;

internal enum StatedKind
{
    Csv,
    Parquet,
}

/// <summary>How a statement says that files are written. Nothing is detected. Marks are the characters themselves.</summary>
internal sealed record StatedFormat(StatedKind Kind)
{
    public string FieldTerminator { get; init; } = ",";

    /// <summary>Null, LF, CRLF and CR all mean any line end.</summary>
    public string? RowTerminator { get; init; }

    /// <summary>Empty for none.</summary>
    public string Quote { get; init; } = "\"";

    public string? Escape { get; init; }

    /// <summary>Null for UTF-8, or what a byte order mark says.</summary>
    public string? Encoding { get; init; }

    /// <summary>Counted from 1 in each file. A header is at this row.</summary>
    public int FirstRow { get; init; } = 1;

    public bool HasHeader { get; init; }

    /// <summary>Whether a row that does not fit is reported as rejected. If not, it ends the read.</summary>
    public bool RejectsRows { get; init; }

    /// <summary>Whether fields that might not convert are tried as they are read, for a caller that cannot tell their lines.</summary>
    public bool TriesConversions { get; init; }

    /// <summary>Whether columns bound by position may leave fields at the end of a row unread, as in OPENROWSET.</summary>
    public bool AllowsMoreFields { get; init; }

    /// <summary>A terminator or quote as a script writes it. Hexadecimal digits spell UTF-8.</summary>
    public static string? Mark(string? written)
    {
        var mark = Marks.Parse(written);
        if (written is not ['0', 'x' or 'X', .. var digits] || mark is null)
            return mark;
        var bytes = System.Text.Encoding.Latin1.GetBytes(mark);
        return mark.Length > digits.Length ? written : Utf8.IsValid(bytes) ? System.Text.Encoding.UTF8.GetString(bytes) : mark;
    }
}

/// <param name="Field">Counted from 1. Null binds by name where the file has names, and else by position.</param>
internal sealed record StatedColumn(string Name, SqlType Type, int? Field = null)
{
    /// <summary>For Parquet: a path to a nested value, such as <c>$.address.city</c>.</summary>
    public string? JsonPath { get; init; }
}
