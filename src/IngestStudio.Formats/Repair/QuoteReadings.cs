using System.Text;
using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Repair;

/// <summary>The ways to read a row whose quotes do not pair up.</summary>
internal static class QuoteReadings
{
    private const int MostQuotes = 200;

    // A noncharacter, which stands in for a quote while the rest is parsed.
    private const char Hidden = '\uFDD1';

    /// <summary>For each quote, the reading in which it alone is text.</summary>
    public static IEnumerable<Field[]> WithOneAsText(string raw, RecordScanner scanner)
    {
        if (scanner.Dialect.Quote is not { } quote)
            yield break;
        foreach (var at in Enumerable.Range(0, raw.Length).Where(i => raw[i] == quote).Take(MostQuotes))
        {
            // Beside another quote it is hidden inside the field that the other one opens or closes.
            var (before, after) = (raw[..at], raw[(at + 1)..]);
            var text = after.StartsWith(quote) && (at == 0 || before.EndsWith(scanner.Dialect.Delimiter, StringComparison.Ordinal))
                ? $"{before}{quote}{Hidden}{after[1..]}"
                : $"{before}{Hidden}{after}";
            if (scanner.ParseOne(text) is { } record)
                yield return Reveal(record.Fields, quote);
        }
    }

    /// <summary>
    /// The readings of a writer that does not escape: a quote is structure only at the edge of a field, and not even always there.
    /// </summary>
    public static IEnumerable<Field[]> Unescaped(string raw, RecordScanner scanner)
    {
        if (scanner.Dialect is not { Quote: { } quote, Delimiter: { Length: > 0 } delimiter })
            yield break;
        foreach (var passedOver in Enumerable.Range(0, raw.Length).Where(i => raw[i] == quote && EndsField(i)).Take(MostQuotes).Prepend(-1))
        {
            var (text, isOpen) = (new StringBuilder(raw), false);
            foreach (var at in Enumerable.Range(0, raw.Length).Where(i => raw[i] == quote))
            {
                var isEdge = isOpen ? EndsField(at) && at != passedOver : at == 0 || raw.AsSpan(0, at).EndsWith(delimiter);
                isOpen ^= isEdge;
                text[at] = isEdge ? quote : Hidden;
            }

            if (scanner.ParseOne(text.ToString()) is { } record)
                yield return Reveal(record.Fields, quote);
        }

        bool EndsField(int at) => at + 1 == raw.Length || raw.AsSpan(at + 1).StartsWith(delimiter);
    }

    private static Field[] Reveal(Field[] fields, char quote) =>
        [.. fields.Select(cell => cell with { Text = cell.Text.Replace(Hidden, quote) })];
}
