using System.Text;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>Finds a row terminator that is not a line end: a mark that cuts the text into rows of one width.</summary>
internal static class TerminatorDetector
{
    private const string Delimiters = ",;\t|^~*.";
    private const string Terminators = ";|,~^\t#$!@ ";
    private static readonly string[] SpelledOut = [@"\r\n", @"\n", "<EOR>", "<EOL>", "<CRLF>", "<br>", "\u2028", "\u2029", "\u0085", "¶"];

    public static Dialect? Detect(string text, bool isWhole, ReadOptions options)
    {
        text = text.TrimEnd('\r', '\n');
        var controls = text.Where(DialectCandidates.IsControl).Distinct().Take(4).Select(mark => mark.ToString()).ToList();
        var lineEnds = text.Count(c => c is '\r' or '\n');
        var longMarks = DialectCandidates.LongMarks(text).ToList();
        var terminators = controls.Concat(SpelledOut).Concat(longMarks).Concat(Terminators.Select(mark => mark.ToString()))
            .Where(mark => text.AsSpan()
                .Count(mark) > (controls.Contains(mark) ? lineEnds / 4 : lineEnds * 4) && (lineEnds == 0 || controls.Contains(mark)));
        var delimiters = options.Delimiter is { } chosen ? [chosen]
            : controls.Concat(longMarks).Concat(Delimiters.Select(mark => mark.ToString()))
                .Where(mark => text.Contains(mark, StringComparison.Ordinal)).ToList();
        var bytes = Encoding.UTF8.GetBytes(text);
        var fits =
            from terminator in terminators
            from delimiter in delimiters
            where delimiter != terminator && !delimiter.Contains(terminator, StringComparison.Ordinal)
            let dialect = new Dialect(delimiter) { RowTerminator = terminator }
            where IsRegular(dialect, bytes, isWhole)
            select DialectScorer.Score(dialect, bytes);
        return fits.MaxBy(scored =>
            (scored.Dialect.Delimiter != ".", scored.Score + (scored.Dialect.RowTerminator!.Length * 0.01)))?.Dialect;
    }

    private static bool IsRegular(Dialect dialect, byte[] text, bool isWhole)
    {
        var rows = new RecordScanner(dialect).Parse(text).Take(201).ToList();
        rows = rows.Count > 200 || !isWhole ? rows[..^1] : rows;
        if (rows.Count < 2)
            return false;

        // The first row must agree too: cutting a row of fields at some other mark gives a short first piece.
        var width = rows[0].Width;
        var isOrdinaryMark = dialect.Delimiter == "." || dialect.RowTerminator is " " or "@" or "$" or "#" or "!";
        return width >= (isOrdinaryMark ? 3 : 2) && (rows.Count > 2 || dialect.RowTerminator != " ")
            && rows.Count(row => row.HasWidth(width)) >= rows.Count * 0.85;
    }
}
