using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>
/// What Synapse has and ScriptDom cannot parse. Its tokens are disguised for the parser, and keep their text and their places.
/// </summary>
internal static class NewerSyntax
{
    public const string AutoCreateTable = "AUTO_CREATE_TABLE";
    public const string ErrorLocation = "ERRORFILE_LOCATION";
    public const string ErrorSource = "ERRORFILE_DATA_SOURCE";

    private const string Caching = "RESULT_SET_CACHING";
    private const TSqlTokenType Hidden = TSqlTokenType.MultilineComment;
    private static readonly string[] JoinHints = ["REDUCE", "REPLICATE", "REDISTRIBUTE"];

    /// <summary>The value of one of the options above, where the node has it.</summary>
    public static string? NewerOption(this TSqlFragment node, string name) =>
        node.ScriptTokenStream.Take(node.FirstTokenIndex..(node.LastTokenIndex + 1))
            .SkipWhile(token => token.TokenType != Hidden || !name.Is(token.Text))
            .FirstOrDefault(token => token.Text?.EndsWith('\'') == true && token.TokenType == Hidden)?.Text is { } literal
            ? literal.TrimStart('N', 'n')[1..^1].Replace("''", "'", StringComparison.Ordinal)
            : null;

    public static TSqlFragment Parse(TSqlParser parser, IList<TSqlParserToken> tokens, out IList<ParseError> errors)
    {
        var words = tokens.Where(token => token.TokenType is not (TSqlTokenType.WhiteSpace or TSqlTokenType.SingleLineComment or Hidden))
            .ToList();
        var written = new List<(TSqlParserToken Token, string Text)>();
        for (var i = 1; i < words.Count - 1; i++)
        {
            HideOption(words, i);
            if (words[i + 1].TokenType == TSqlTokenType.Join && JoinHints.Any(hint => hint.Is(words[i].Text))
                && words[i - 1].TokenType is TSqlTokenType.Inner or TSqlTokenType.Outer or TSqlTokenType.Left or TSqlTokenType.Right
                    or TSqlTokenType.Full)
            {
                words[i].TokenType = Hidden;
            }

            if (Caching.Is(words[i].Text) && words[i - 1].TokenType == TSqlTokenType.Set
                && words[i + 1].TokenType is TSqlTokenType.On or TSqlTokenType.Off)
            {
                written.Add((words[i], words[i].Text));
                words[i].Text = i > 2 && words[i - 3].TokenType == TSqlTokenType.Database ? "AUTO_CLOSE" : "NOCOUNT";
            }
        }

        var tree = parser.Parse(tokens, out errors);
        written.ForEach(word => word.Token.Text = word.Text);
        return tree;
    }

    /// <summary>Makes comments of <c>NAME = 'value'</c> and of the comma beside it. A column of that name is left alone.</summary>
    private static void HideOption(List<TSqlParserToken> words, int at)
    {
        var name = words[at].Text;
        if (!(AutoCreateTable.Is(name) || ErrorLocation.Is(name) || ErrorSource.Is(name)) || at + 3 >= words.Count
            || words[at + 1].TokenType != TSqlTokenType.EqualsSign
            || words[at + 2].TokenType is not (TSqlTokenType.AsciiStringLiteral or TSqlTokenType.UnicodeStringLiteral)
            || WordBeforeList(words, at) != (AutoCreateTable.Is(name) ? TSqlTokenType.With : TSqlTokenType.OpenRowSet))
        {
            return;
        }

        var first = words[at - 1].TokenType == TSqlTokenType.Comma ? at - 1
            : words[at + 3].TokenType == TSqlTokenType.Comma ? at
            : throw new QueryException($"{name} cannot stand alone. State the type of the files too.", words[at].Line, words[at].Column);
        words.GetRange(first, 4).ForEach(word => word.TokenType = Hidden);
    }

    private static TSqlTokenType WordBeforeList(List<TSqlParserToken> words, int at)
    {
        for (var depth = 0; at > 0 && depth >= 0; at--)
            depth += words[at].TokenType switch { TSqlTokenType.RightParenthesis => 1, TSqlTokenType.LeftParenthesis => -1, _ => 0 };
        return words[at].TokenType;
    }
}
