namespace IngestStudio.Query.Syntax;

internal enum TokenKind
{
    End,
    Word,
    Symbol,
    String,
    QuotedName,
    Backticked,
}

/// <param name="Value">A word in upper case; anything quoted without its quotes.</param>
internal sealed record Token(TokenKind Kind, int Start, int End, string Value)
{
    /// <summary>The word or symbol; empty for what is quoted.</summary>
    public string Bare => Kind is TokenKind.Word or TokenKind.Symbol ? Value : "";

    /// <summary>The name as it was written; null if this token cannot be one.</summary>
    public string? NameIn(string script) => Kind switch
    {
        TokenKind.Word => script[Start..End],
        TokenKind.QuotedName or TokenKind.Backticked when Value.Length > 0 => Value,
        _ => null,
    };
}

/// <summary>Splits SQL by DuckDB's lexical rules, plus backticks. Comments and white space are left out.</summary>
internal static class Tokenizer
{
    public static IEnumerable<Token> Read(string sql)
    {
        if (sql.IndexOf('\0') is >= 0 and var nul)
            throw QueryException.At(sql, nul, "SQL cannot hold a NUL character.");
        for (var at = SkipBlanks(sql, 0); at < sql.Length;)
        {
            var token = sql.AsSpan(at) switch
            {
                ['\'', ..] => Quoted(sql, at, at, TokenKind.String),
                ['e' or 'E', '\'', ..] => Quoted(sql, at, at + 1, TokenKind.String),
                ['"', ..] => Quoted(sql, at, at, TokenKind.QuotedName),
                ['`', ..] => Quoted(sql, at, at, TokenKind.Backticked),
                ['$', ..] when DollarQuoted(sql, at) is { } text => text,
                [var first, ..] when IsWordPart(first) => Word(sql, at),
                _ => new Token(TokenKind.Symbol, at, at + 1, sql[at..(at + 1)]),
            };
            yield return token;
            at = SkipBlanks(sql, token.End);
        }
    }

    private static bool IsBlank(char c) => char.IsWhiteSpace(c) || c == '\uFEFF';

    private static bool IsWordPart(char c) => char.IsAsciiLetterOrDigit(c) || c == '_' || (c > '\x7F' && !IsBlank(c));

    private static Token Word(string sql, int start)
    {
        var end = start;
        while (end < sql.Length && (IsWordPart(sql[end]) || sql[end] == '$'))
            end++;
        return new Token(TokenKind.Word, start, end, sql[start..end].ToUpperInvariant());
    }

    /// <param name="open">After <paramref name="start"/> in <c>E'…'</c>, where a backslash escapes.</param>
    private static Token Quoted(string sql, int start, int open, TokenKind kind)
    {
        var (quote, value) = (sql[open], new System.Text.StringBuilder());
        for (var at = open + 1; at < sql.Length; at++)
        {
            var hasNext = at + 1 < sql.Length;
            if (hasNext && ((sql[at] == '\\' && open > start) || (sql[at] == quote && sql[at + 1] == quote)))
                at++;
            else if (sql[at] == quote)
                return new Token(kind, start, at + 1, value.ToString());
            value.Append(sql[at]);
        }

        throw QueryException.At(sql, start, $"This {quote} is never closed.");
    }

    private static Token? DollarQuoted(string sql, int start)
    {
        var end = start + 1;
        while (end < sql.Length && IsWordPart(sql[end]))
            end++;
        if (end == sql.Length || sql[end] != '$' || char.IsAsciiDigit(sql[start + 1]))
            return null;
        var tag = sql[start..++end];
        return sql.IndexOf(tag, end, StringComparison.Ordinal) is >= 0 and var close
            ? new Token(TokenKind.String, start, close + tag.Length, sql[end..close])
            : throw QueryException.At(sql, start, $"This {tag} is never closed.");
    }

    private static int SkipBlanks(string sql, int at)
    {
        var (depth, opened) = (0, 0);
        while (at < sql.Length)
        {
            var rest = sql.AsSpan(at);
            if (rest is ['/', '*', ..])
                (opened, depth, at) = (depth == 0 ? at : opened, depth + 1, at + 2);
            else if (depth > 0 && rest is ['*', '/', ..])
                (depth, at) = (depth - 1, at + 2);
            else if (depth > 0 || IsBlank(rest[0]))
                at++;
            else if (rest is ['-', '-', ..])
                at += rest.IndexOfAny('\r', '\n') is >= 0 and var lineEnd ? lineEnd : rest.Length;
            else
                break;
        }

        return depth == 0 ? at : throw QueryException.At(sql, opened, "This comment is never closed.");
    }
}
