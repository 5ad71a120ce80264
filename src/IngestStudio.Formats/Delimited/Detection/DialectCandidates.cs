using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>Lists the dialects that a text could be in. What the user chose is never varied.</summary>
internal static partial class DialectCandidates
{
    public const string Usual = ",;\t|";
    private const string Unusual = " :^~#=¦§þ¬·•│";

    public static IEnumerable<Dialect> For(string text, ReadOptions options, string? terminator)
    {
        foreach (var delimiter in options.Delimiter is { } chosen ? [chosen] : Delimiters(text).Where(mark => mark != terminator))
        {
            foreach (var quote in Quotes(text, delimiter, options))
            {
                foreach (var escape in Escapes(text, delimiter, quote, options))
                {
                    var dialect = new Dialect(delimiter, quote, escape) { RowTerminator = terminator };
                    yield return dialect;
                    if (delimiter == " " && text.Contains("  ", StringComparison.Ordinal))
                        yield return dialect with { CollapsesSpaces = true };
                }
            }
        }
    }

    public static bool IsControl(char mark) => mark is < ' ' and not ('\t' or '\r' or '\n' or '\x1A' or '\f');

    /// <summary>The commonest runs of two to five marks, such as <c>||</c> or <c>~|~</c>.</summary>
    public static IEnumerable<string> LongMarks(string text) => MarkRun().Matches(text).Select(match => match.Value)
        .Where(run => run.Length <= 5 && run.Trim().Length > 1 && !run.All(c => c == run[0] && c is ',' or ';' or '\t'))
        .CountBy(run => run).OrderByDescending(run => run.Value).Take(3).Select(run => run.Key);

    private static IEnumerable<string> Delimiters(string text)
    {
        var singles = (Usual + Unusual).Where(text.Contains).Concat(text.Where(IsControl).Distinct().Take(4))
            .Select(mark => mark.ToString());
        var padded = Usual.Where(mark => mark != '\t').SelectMany(mark => new[] { $"{mark} ", $" {mark} " })
            .Where(mark => text.Contains(mark, StringComparison.Ordinal));
        return singles.Prepend(",").Concat(padded).Concat(LongMarks(text)).Distinct();
    }

    private static IEnumerable<char?> Quotes(string text, string delimiter, ReadOptions options)
    {
        if (options.Quote is not null)
            return [options.Quote is [var chosen] ? chosen : null];
        var others = "'`~".Where(quote => !delimiter.Contains(quote) && StartsField(text, delimiter, quote)).Select(quote => (char?)quote);
        return delimiter.Contains('"') ? [null] : StartsField(text, delimiter, '"') ? ['"', .. others, null] : ['"', .. others];
    }

    private static IEnumerable<char?> Escapes(string text, string delimiter, char? quote, ReadOptions options)
    {
        if (options.Escape is not null)
            return [options.Escape is [var chosen] && chosen != quote ? chosen : null];
        var isUsed = (quote is not null && text.Contains($"\\{quote}", StringComparison.Ordinal))
            || (delimiter.Length > 0 && text.Contains($"\\{delimiter}", StringComparison.Ordinal))
            || text.Contains("\\\n", StringComparison.Ordinal);
        return isUsed && !delimiter.Contains('\\') ? [null, '\\'] : [null];
    }

    private static bool StartsField(string text, string delimiter, char quote) =>
        text.StartsWith(quote) || text.Contains($"\n{quote}", StringComparison.Ordinal)
            || text.Contains($"{delimiter}{quote}", StringComparison.Ordinal);

    [GeneratedRegex(@"[|~^#@*:;,!%&=<>$¦§\t\x01-\x08\x1C-\x1F]{2,}")]
    private static partial Regex MarkRun();
}
