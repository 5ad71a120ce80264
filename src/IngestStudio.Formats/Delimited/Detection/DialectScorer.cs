using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Delimited.Detection;

/// <param name="Score">0 rules the dialect out; about 1 is a regular table of clean cells.</param>
internal sealed record ScoredDialect(Dialect Dialect, int Width, double Score);

/// <summary>Rates a dialect by how regular the table it gives is, and how clean its cells look.</summary>
internal static class DialectScorer
{
    private const int Records = 150;
    private const int CellsJudged = 600;

    public static ScoredDialect Score(Dialect dialect, ReadOnlyMemory<byte> sample)
    {
        var all = new RecordScanner(dialect).Parse(sample).Where(record => record.Raw.Trim().Length > 0).Take(Records).ToList();
        var records = all.Where(record => record.Raw[0] != '#').ToList() is { Count: > 0 } rows && dialect.Delimiter != "#" ? rows : all;
        var width = TableWidth.Commonest(records);
        var conforming = records.Where(record => record.HasWidth(width)).ToList();
        if (width < 2)
        {
            return new ScoredDialect(dialect, 1, records.Count == 0
                ? 0
                : 0.2 * Cleanliness(records, dialect) * MarkPrior(dialect, records));
        }

        // Ragged rows still speak for the delimiter; lines without it do not.
        var regularity = records.Sum(record => record.HasWidth(width) ? 1 : record.Width == 1 ? 0 : record.IsSound
            ? 0.5 : 0.25) / records.Count;
        var isUnusual = Prior(dialect.Delimiter) < 0.8;
        var score = isUnusual && !IsConvincing(dialect, records, conforming) ? 0
            : regularity * Cleanliness(records.Where(record => record.Width > 1), dialect) * Prior(dialect.Delimiter) * MarkPrior(
                dialect, records);

        // A mark that only ever ends the line separates nothing.
        score *= conforming.Count > 1 && conforming.TrueForAll(record => record.Fields.Skip(1).All(cell => cell.IsBlank)) ? 0.4 : 1;
        return new ScoredDialect(
            dialect, width, score * EscapeFactor(dialect, records, width) * (1 - (0.1 / width)) * LongMarkFactor(dialect, conforming));
    }

    private static double Prior(string delimiter) => delimiter.Trim(' ') switch
    {
        "," or ";" or "|" => 1,
        "\t" => 1.05,
        "" => 0.7,
        ":" or "=" => 0.65,
        [var mark] => mark > 127 || DialectCandidates.IsControl(mark) ? 1 : 0.79,
        _ => 1,
    };

    /// <summary>Spaces and colons occur in ordinary values, so they must split nearly every line alike, and into more than prose.</summary>
    private static bool IsConvincing(Dialect dialect, List<TextRecord> records, List<TextRecord> conforming)
    {
        var cells = conforming.Take(40).SelectMany(record => record.Fields).ToList();
        var structured = cells.Count(cell => cell.IsQuoted || CellForm.IsValue(CellForm.Of(cell.Text)));
        var wholeValues = conforming.Take(40).Count(record => CellForm.IsValue(CellForm.Of(record.Raw)));
        if (wholeValues * 2 > Math.Min(40, conforming.Count) || conforming.Count == 0)
            return false;
        var (width, startsWithTable) = (conforming[0].Width, records[0].Width > 1 || records.Count > 1 && conforming[0].Width > 3);
        var isProseMark = dialect.Delimiter is " " or ":" or "=";
        var isRegular = conforming.Count >= records.Count * 0.85;

        // Unquoted spaces inside values make rows wider than the header, never narrower.
        var isRaggedUnderHeader = dialect.Delimiter == " " && records.Count > 5 && records[0].Width > 3
            && records.TrueForAll(record => record.Width >= records[0].Width) && structured > cells.Count * 0.4;
        return startsWithTable && (isRegular || isRaggedUnderHeader)
            && (!isProseMark || structured >= cells.Count * 0.25 || (width > 2 && conforming.Count == records.Count && records.Count > 4));
    }

    private static double Cleanliness(IEnumerable<TextRecord> records, Dialect dialect) =>
        records.SelectMany(record => record.Fields).Take(CellsJudged).Select(cell => Cleanliness(cell, dialect))
            .DefaultIfEmpty(0).Average();

    private static double Cleanliness(Field cell, Dialect dialect)
    {
        var text = cell.Text.AsSpan().Trim(' ');
        if (cell.IsQuoted || CellForm.IsValue(CellForm.Of(cell.Text)) && !text.Contains('\t'))
            return 1;
        if (text.IsEmpty)
            return 0.85;
        if (text[0] is '"' or '\'' && (text[^1] == text[0] || text[0] == '"') || HasHalfAQuotation(text))
            return 0.35;
        if (text.Contains('\t') || text.Contains("\"\"", StringComparison.Ordinal) || (text[^1] == '\\' && dialect.Escape is null)
            || text.IndexOfAnyInRange('\0', '\b') >= 0 || text.IndexOfAnyInRange('\x1C', '\x1F') >= 0)
        {
            return 0.4;
        }

        // In prose a comma or semicolon is followed by a space.
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] is '|' || (text[i] is ',' or ';' && (i + 1 == text.Length || text[i + 1] != ' ')))
                return 0.5;
        }

        return text.ContainsAny(',', ';') ? 0.8 : cell.Text[0] == ' ' ? 0.87 : 0.9;
    }

    /// <summary>A quote after a digit is an inch mark.</summary>
    private static bool HasHalfAQuotation(ReadOnlySpan<char> text) =>
        text.Count('"') % 2 == 1 && !(text.LastIndexOf('"') is > 0 and var at && char.IsDigit(text[at - 1]));

    /// <summary>Double quotes that are doubled are the norm; anything else has to earn its place.</summary>
    private static double MarkPrior(Dialect dialect, List<TextRecord> records)
    {
        if (dialect.Quote is not null)
            return dialect.Quote == '"' ? 1 : records.Exists(record => record.Fields.Any(cell => cell.IsQuoted)) ? 0.98 : 0.5;

        // A few bad quotes are damage. Only many quotes that open a field and do not close it mean that nothing is quoted.
        var opened = records.SelectMany(record => record.Fields).Select(cell => cell.Text).Where(text => text.StartsWith('"')).ToList();
        var quotations = opened.Count(text => text.IndexOf('"', 1) > 0 && !text.EndsWith('"'));
        return quotations >= 3 && quotations * 2 > opened.Count ? 0.98 : 0.5;
    }

    /// <summary>Backslashes are text unless taking them as escapes makes their rows whole.</summary>
    private static double EscapeFactor(Dialect dialect, List<TextRecord> records, int width)
    {
        var escaped = records.Where(record => record.Raw.Contains($"{dialect.Escape}{dialect.Delimiter}")
            || record.Raw.Contains($"{dialect.Escape}{dialect.Quote}")).ToList();
        return dialect.Escape is null ? 1 : escaped.Count(record => record.HasWidth(width)) >= escaped.Count * 0.7 ? 0.9999 : 0.5;
    }

    /// <summary>A long delimiter wins over its own parts only if it leaves none of them behind in the cells.</summary>
    private static double LongMarkFactor(Dialect dialect, List<TextRecord> conforming)
    {
        if (dialect.Delimiter.Length < 2)
            return 1;
        var parts = dialect.Delimiter.Where(mark => mark != ' ').ToArray();
        var leftovers = conforming.Count(record => record.Fields.Any(cell => !cell.IsQuoted && cell.Text.IndexOfAny(parts) >= 0));
        return leftovers * 2 >= conforming.Count ? 0.9 : 1 + (0.01 * dialect.Delimiter.Length);
    }
}
