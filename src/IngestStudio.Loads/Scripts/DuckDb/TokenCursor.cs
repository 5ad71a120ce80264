using IngestStudio.Query;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Loads.Scripts.DuckDb;

/// <summary>Reads the head of a statement, as far as is needed to tell whether it is ours or DuckDB's.</summary>
internal sealed class TokenCursor(string script, IReadOnlyList<Token> tokens)
{
    public int Position { get; private set; }

    public bool IsAtEnd => Position == tokens.Count;

    public Token Peek(int ahead = 0) =>
        Position + ahead < tokens.Count ? tokens[Position + ahead] : new Token(TokenKind.End, tokens[^1].End, tokens[^1].End, "");

    /// <summary>Passes these words if they all come next.</summary>
    public bool Take(params string[] words)
    {
        var matches = words.Index().All(word => Peek(word.Index).Bare == word.Item);
        Position += matches ? words.Length : 0;
        return matches;
    }

    public void Expect(string word)
    {
        if (!Take(word))
            throw Error($"{word} is expected here.");
    }

    public void ExpectEnd()
    {
        if (!IsAtEnd)
            throw Error("The statement should end here.");
    }

    public string Name() => Peek().NameIn(script) is { } name && ++Position > 0 ? name : throw Error("A name is expected here.");

    public List<string> NamesInParentheses()
    {
        Expect("(");
        List<string> names = [Name()];
        while (Take(","))
            names.Add(Name());
        Expect(")");
        return names;
    }

    /// <summary>The path of <c>delta.`path`</c> or <c>'path'</c>, if one comes next.</summary>
    public string? Path()
    {
        var length = Peek().Kind == TokenKind.String ? 1
            : Peek().Bare == "DELTA" && Peek(1).Bare == "." && Peek(2).Kind == TokenKind.Backticked ? 3 : 0;
        Position += length;
        return length == 0 ? null : tokens[Position - 1].Value;
    }

    public QueryException Error(string reason) => QueryException.At(script, Peek().Start, reason);
}
