using System.Text;

namespace IngestStudio.Query.Syntax;

/// <summary>One statement as DuckDB gets it, and the way back to the text that the user wrote.</summary>
internal sealed class SqlStatement
{
    private readonly string _script;
    private readonly Token[] _tokens;
    private readonly int _start;
    private readonly int _headLength;

    private SqlStatement(string script, Token[] tokens, NameResolver? names = null, string head = "", string tail = "")
    {
        (_script, _tokens, _start, _headLength) = (script, tokens, tokens[0].Start, head.Length);
        Refusals.Check(script, tokens);
        References = new ReferenceFinder(script, tokens, names).Find();
        var (sql, at) = (new StringBuilder(head), _start);
        foreach (var reference in References)
        {
            sql.Append(script, at, reference.Start - at).Append(reference.Sql);
            at = reference.End;
        }

        Sql = sql.Append(script, at, tokens[^1].End - at).Append(tail).ToString();
    }

    private SqlStatement(string sql) => (_script, _tokens, Sql, References) = (sql, [], sql, []);

    public string Sql { get; }

    public IReadOnlyList<Token> Tokens => _tokens;

    public IReadOnlyList<LakeReference> References { get; }

    /// <summary>SQL that we wrote ourselves. Its errors have no place, since the user never sees its text.</summary>
    public static SqlStatement Generated(string sql) => new(sql);

    /// <exception cref="QueryException">A quote is never closed, or a statement is of a kind that the sandbox refuses.</exception>
    public static IReadOnlyList<SqlStatement> Split(string script)
    {
        var (statements, tokens) = (new List<SqlStatement>(), new List<Token>());
        foreach (var token in Tokenizer.Read(script).Append(new Token(TokenKind.Symbol, script.Length, script.Length, ";")))
        {
            if (token.Bare != ";")
            {
                tokens.Add(token);
            }
            else if (tokens.Count > 0)
            {
                statements.Add(new SqlStatement(script, [.. tokens]));
                tokens.Clear();
            }
        }

        return statements;
    }

    /// <summary>The statement from one of its tokens on, with the catalog's names resolved, and with SQL of ours around it.</summary>
    public SqlStatement From(int token, NameResolver? names, string head = "", string tail = "") => token < _tokens.Length
        ? new(_script, _tokens[token..], names, head, tail)
        : throw QueryException.At(_script, _tokens[^1].End, "A query is expected here.");

    /// <param name="offset">In <see cref="Sql"/>.</param>
    public QueryException ErrorAt(int offset, Exception cause)
    {
        var place = _start + Math.Max(0, offset - _headLength);
        foreach (var reference in References)
        {
            if (place > reference.Start)
            {
                place = place < reference.Start + reference.Sql.Length
                    ? reference.Start
                    : place - reference.Sql.Length + reference.End - reference.Start;
            }
        }

        return Place(place, cause);
    }

    /// <summary>Places a reader's error at the path that led to it, if this statement names it.</summary>
    public QueryException ErrorIn(LakeAddress? address, Exception cause) =>
        Place(References.FirstOrDefault(reference => reference.Address == address)?.Start ?? _start, cause);

    private QueryException Place(int offset, Exception cause) =>
        _tokens.Length == 0 ? new QueryException(cause.Message, cause: cause) : QueryException.At(_script, offset, cause.Message, cause);
}
