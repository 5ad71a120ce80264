using System.Text.RegularExpressions;

namespace IngestStudio.Databases.Dialects;

/// <summary>An array as the server spells it, such as <c>{1,NULL,"a b"}</c>.</summary>
/// <param name="Items">Null if it has several dimensions or bounds of its own, which only the text keeps.</param>
internal sealed partial record PostgresArray(string Text, IReadOnlyList<object?>? Items)
{
    public static PostgresArray Parse(string text, Func<string, object> valueOf) => new(text, text is ['{', not '{', ..]
        ? [.. Item().Matches(text).Select(item => item.Value switch
        {
            "NULL" => null,
            ['"', .. var quoted, '"'] => valueOf(Escape().Replace(quoted, "$1")),
            var plain => valueOf(plain),
        })]
        : null);

    public override string ToString() => Text;

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"|[^{},"]+
        """, RegexOptions.Singleline)]
    private static partial Regex Item();

    [GeneratedRegex(@"\\(.)", RegexOptions.Singleline)]
    private static partial Regex Escape();
}
