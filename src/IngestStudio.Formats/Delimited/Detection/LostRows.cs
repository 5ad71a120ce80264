using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>How the rows of a file that is one endless line were run together.</summary>
/// <param name="Width">Null if the rows are fused so that nothing tells where one ends.</param>
/// <param name="FusedKeyLength">
/// Where the line ends were deleted, not replaced by a delimiter: the length of each row's first field.
/// </param>
internal sealed record LostRows(int? Width, int FusedKeyLength = 0)
{
    /// <summary>Looks at a file that is one line, or a header and one line. Null if that line is just a row.</summary>
    public static LostRows? Find(ReadOnlyMemory<byte> text, bool isWholeFile, Dialect dialect, Lazy<IReadOnlyList<string>?> neighbours)
    {
        if (dialect.RowTerminator is not null || dialect.Delimiter.Length == 0)
            return null;
        var lines = new RecordScanner(dialect).Parse(text).Where(record => !record.IsBlank).Take(3).ToList();
        if (lines.Count is 0 or > 2 || (lines.Count == 2 && (lines[1].Width < (lines[0].Width * 2) - 1 || lines[0].Width < 2)))
            return null;
        var fields = isWholeFile || lines[^1].Width == 1 ? lines[^1].Texts : lines[^1].Texts[..^1];
        var known = lines.Count == 2 ? lines[0].Width : fields.Length >= 4 ? neighbours.Value?.Count : null;
        var period = RowPeriod.Find(fields, isWholeFile);
        if (period is { } step && known != step && known != fields.Length && AreFused(fields, step, isWholeFile, known))
            return FusedAtFixedKey(fields, step, isWholeFile) ? new LostRows(step + 1, fields[0].Length) : new LostRows(Width: null);

        // Known names settle what the shapes leave open: similar columns have a shorter period, or none.
        var divides = known > 1 && fields.Length >= known * 2
            && (!isWholeFile || fields.Length % known == 0 || (fields.Length % known == 1 && fields[^1] == ""));
        var holdsValues = fields.Take(200).Any(cell => CellForm.IsValue(CellForm.Of(cell)));
        if (divides && (period is null ? holdsValues || lines.Count == 2 : known % period == 0))
            return new LostRows(known);
        return lines.Count == 1 && known != fields.Length && period is not null ? new LostRows(period) : null;
    }

    /// <summary>Fusing each row's last field with the next row's first shortens the period by one, and leaves one field over.</summary>
    private static bool AreFused(string[] fields, int period, bool isWholeFile, int? known) =>
        known == period + 1 || (isWholeFile ? fields.Length % period == 1 && fields[^1].Length > 0
            : CellForm.Of(fields[0]) != CellForm.Words && Joints(fields, period, isWholeFile)
                .All(joint => joint.Length > fields[0].Length));

    /// <summary>Only a date or a punctuated code such as a GUID has a length that can be relied on. A number grows.</summary>
    private static bool FusedAtFixedKey(string[] fields, int period, bool isWholeFile)
    {
        var key = fields[0];
        return CellForm.Of(key) is not (CellForm.Number or CellForm.Words or CellForm.Empty) && key.All(char.IsAscii)
            && !key.All(char.IsLetterOrDigit)
            && Joints(fields, period, isWholeFile).All(joint => joint.Length >= key.Length
                && joint[^key.Length..].Zip(key).All(pair => char.IsAsciiLetterOrDigit(pair.Second)
                    ? char.IsAsciiLetterOrDigit(pair.First)
                    : pair.First == pair.Second));
    }

    private static IEnumerable<string> Joints(string[] fields, int period, bool isWholeFile) =>
        fields.SkipLast(isWholeFile ? 1 : 0).Where((_, i) => i > 0 && i % period == 0);
}
