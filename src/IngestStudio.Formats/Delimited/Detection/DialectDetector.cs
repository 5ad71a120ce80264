using System.Text;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Delimited.Detection;

/// <param name="Close">Other dialects that scored nearly as well, best first.</param>
internal sealed record DetectedDialect(Dialect Dialect, int Width, IReadOnlyList<Dialect> Close);

/// <summary>Picks the dialect: candidates are generated, scored, and the best one wins.</summary>
internal static class DialectDetector
{
    private const int SampleBytes = 48 << 10;
    private const int FewestLines = 12;
    private const double CloseShare = 0.85;

    public static DetectedDialect Detect(ReadOnlyMemory<byte> head, bool isWholeFile, ReadOptions options)
    {
        var sample = Cut(head, isWholeFile);
        var text = Encoding.UTF8.GetString(sample.Span);
        var terminator = Dialect.TerminatorFor(options.RowTerminator);
        if (options.RowTerminator is null
            && TerminatorDetector.Detect(text, isWholeFile && sample.Length == head.Length, options) is { } found)
        {
            (terminator, options) = (found.RowTerminator, options with { Delimiter = found.Delimiter });
        }

        var ranked = Rank(text, sample, options, terminator);
        var best = ranked[0];
        if (options.Delimiter is null && IsOneColumn(best, sample))
            best = Rank(text, sample, options with { Delimiter = OneColumnDelimiter(sample, terminator) }, terminator)[0];

        if (options is { Delimiter: null, Quote: null } && terminator is null && WithQuotedRows(sample) is { } unwrapped)
            best = unwrapped;
        if (options.RowTerminator is null && terminator is null && best.Width > 1 && MarkBeforeLineEnds(best.Dialect, sample) is { } ending)
            best = best with { Dialect = best.Dialect with { RowTerminator = ending } };

        // An escape that only occurs far down is still part of the dialect.
        if (sample.Length < head.Length && options.Escape is null && best.Dialect.Escape is null && NeedsBackslash(best, head))
            best = best with { Dialect = best.Dialect with { Escape = '\\' } };
        var close = ranked.Where(other => other.Dialect != best.Dialect && other.Width > 1 && other.Score >= best.Score * CloseShare);
        return new DetectedDialect(best.Dialect, best.Width, [.. close.Select(other => other.Dialect)]);
    }

    private static List<ScoredDialect> Rank(string text, ReadOnlyMemory<byte> sample, ReadOptions options, string? terminator) =>
        [.. DialectCandidates.For(text, options, terminator).Select(dialect => DialectScorer.Score(dialect, sample))
            .OrderByDescending(scored => scored.Score)];

    /// <summary>A single name above values that hold the mark, such as decimal commas or prose, is one column.</summary>
    private static bool IsOneColumn(ScoredDialect best, ReadOnlyMemory<byte> sample)
    {
        if (best.Width < 2)
            return true;
        var records = new RecordScanner(best.Dialect).Parse(sample).Where(record => !record.IsBlank && !LineKinds.IsComment(record.Raw))
            .Take(100).ToList();
        if (records is not [{ Width: 1 }, _, ..] || best.Dialect.Delimiter.Trim() != ",")
            return false;
        var areNumbers = records.Skip(1).All(record => CellForm.Of(record.Raw) is CellForm.Number or CellForm.Empty);
        return areNumbers || (records.Count(record => record.Width == 1) * 3 > records.Count + 3 && records.TrueForAll(IsOneValue));
    }

    /// <summary>
    /// A comma, as the standard has it, unless that would split values; another usual mark if a few lines are rows of it.
    /// </summary>
    private static string OneColumnDelimiter(ReadOnlyMemory<byte> sample, string? terminator)
    {
        var splits = DialectCandidates.Usual.Select(mark => mark.ToString()).Where(mark => mark != terminator)
            .Select(mark => (Mark: mark, Records: new RecordScanner(new Dialect(mark) { RowTerminator = terminator }).Parse(sample)
                .Where(record => record.Width > 1 && !LineKinds.IsComment(record.Raw)).ToList()))
            .Where(split => split.Records.Count > 0).OrderByDescending(split => split.Records.Count).ToList();
        return splits.Where(split =>
            split.Records.Count(IsOneValue) * 2 < split.Records.Count && (split.Mark == "," || split.Records.Count > 2))
            .Select(split => split.Mark).FirstOrDefault(terminator == "," || splits.Exists(split => split.Mark == ",") ? "" : ",");
    }

    /// <summary>Prose has a space after each mark.</summary>
    private static bool IsOneValue(TextRecord record) =>
        record.Raw.Split(DialectCandidates.Usual.ToCharArray()).Skip(1)
            .All(piece => piece.StartsWith(' ')) || CellForm.IsValue(CellForm.Of(record.Raw));

    /// <summary>Several lines that are one quoted field each, and hold rows as wide as all the others.</summary>
    private static ScoredDialect? WithQuotedRows(ReadOnlyMemory<byte> sample)
    {
        var plain = new RecordScanner(new Dialect(",")).Parse(sample).Where(record => !record.IsBlank).Take(100).ToList();
        if (plain.Count(record => record is { Fields: [{ IsQuoted: true }] }) < 2)
            return null;
        var dialect = new Dialect(",") { QuotesRows = true };
        var rows = new RecordScanner(dialect).Parse(sample).Where(record => !record.IsBlank).Take(100).ToList();
        return rows[0].Width > 2 && rows.TrueForAll(row => row.HasWidth(rows[0].Width))
            ? new ScoredDialect(dialect, rows[0].Width, 1)
            : null;
    }

    /// <summary>A semicolon or bar that ends every line, and is not the delimiter, is part of the row terminator.</summary>
    private static string? MarkBeforeLineEnds(Dialect dialect, ReadOnlyMemory<byte> sample)
    {
        var endings = new RecordScanner(dialect).Parse(sample)
            .Select(record => record.Raw[record.Raw.TrimEnd(';', '|').Length..] + record.Terminator).ToList();
        return endings.Count > 2 && endings.Distinct().ToList() is [[';' or '|', .., '\n'] only] && !dialect.Delimiter.Contains(only[0])
            ? only
            : null;
    }

    private static bool NeedsBackslash(ScoredDialect best, ReadOnlyMemory<byte> head)
    {
        if (head.Span.IndexOf("\\\""u8) < 0 && head.Span.IndexOf(Encoding.UTF8.GetBytes("\\" + best.Dialect.Delimiter)) < 0)
            return false;
        return Malformed(best.Dialect with { Escape = '\\' }) < Malformed(best.Dialect);

        int Malformed(Dialect dialect) => new RecordScanner(dialect, best.Width).Parse(head).Count(record => !record.HasWidth(best.Width));
    }

    /// <summary>Whole lines from the start: enough of them even where they are long.</summary>
    private static ReadOnlyMemory<byte> Cut(ReadOnlyMemory<byte> head, bool isWholeFile)
    {
        var text = head.Span;
        if (isWholeFile && text.Length <= SampleBytes)
            return head;
        var length = Math.Min(SampleBytes, text.Length);
        while (length < text.Length && RecordScanner.CountLineBreaks(text[..length]) < FewestLines
            && text[length..].ContainsAny((byte)'\n', (byte)'\r'))
        {
            length = Math.Min(length * 2, text.Length);
        }

        var lineEnd = text[..length].LastIndexOfAny((byte)'\n', (byte)'\r');
        return isWholeFile && length == text.Length ? head : head[..(lineEnd > length / 4 ? lineEnd + 1 : length)];
    }
}
