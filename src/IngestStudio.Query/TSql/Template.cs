using System.Text.RegularExpressions;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.TSql;

/// <summary>Builds DuckDB's SQL from patterns of ours. Users' text goes into the arguments, never into a pattern.</summary>
internal static partial class Template
{
    private const int LongestRepeated = 400;

    /// <summary>
    /// Puts the arguments in place of <c>$0</c> to <c>$9</c>. A long or random one that is needed twice is computed once, in a lambda,
    /// so that nested calls do not grow exponentially.
    /// </summary>
    public static string Fill(string pattern, params string[] arguments)
    {
        var uses = Slot().Matches(pattern).CountBy(IndexOf).ToList();
        if (!uses.Exists(use => use.Value > 1 && MustNotRepeat(arguments[use.Key])))
            return $"({Slot().Replace(pattern, slot => arguments[IndexOf(slot)])})";
        var bound =
            uses.Select(use => use.Key).Where(i => MustNotRepeat(arguments[i]) || BarredFromLambda().IsMatch(arguments[i])).ToList();
        var body = Slot().Replace(pattern, slot => bound.Contains(IndexOf(slot)) ? $"bound.v{IndexOf(slot)}" : arguments[IndexOf(slot)]);
        var fields = string.Join(", ", bound.Select(i => $"v{i} := {arguments[i]}"));
        return $"(list_transform([struct_pack({fields})], lambda bound: {body})[1])";
    }

    public static string Fail(string message) => $"error({SqlText.Literal(message)})";

    /// <summary>Within a translation, columns go by position: <c>c0, c1</c> and so on.</summary>
    public static string Columns(int count) => string.Join(", ", Enumerable.Range(0, count).Select(i => $"c{i}"));

    public static string SelectList(IEnumerable<string> values) => string.Join(", ", values.Select((value, i) => $"{value} AS c{i}"));

    public static bool IsRandom(string sql) => Random().IsMatch(sql);

    private static int IndexOf(Match slot) => slot.ValueSpan[1] - '0';

    private static bool MustNotRepeat(string sql) => sql.Length > LongestRepeated || IsRandom(sql);

    [GeneratedRegex(@"\$[0-9]")]
    private static partial Regex Slot();

    [GeneratedRegex(@"\b(uuid|random)\(\)")]
    private static partial Regex Random();

    [GeneratedRegex(@"\b(SELECT|OVER)\b")]
    private static partial Regex BarredFromLambda();
}
