using IngestStudio.Lake;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>Parses T-SQL, and places errors in it.</summary>
internal static class TSqlSyntax
{
    private const int DeepestNesting = 100;
    private const int LongestQuote = 60;

    /// <exception cref="QueryException">The first syntax error.</exception>
    public static TSqlScript Parse(string script)
    {
        var parser = new TSql170Parser(true, SqlEngineType.All);
        using var reader = new StringReader(script);
        var tokens = parser.GetTokenStream(reader, out var errors);
        RefuseDeepNesting(tokens);
        RefuseRepeatedBatches(tokens);
        var tree = errors.Count == 0 ? NewerSyntax.Parse(parser, tokens, out errors) : null;
        return errors is [var first, ..] ? throw new QueryException(first.Message, first.Line, first.Column) : (TSqlScript)tree!;
    }

    /// <summary>A name within a string, as OBJECT_ID takes it; null if it is none.</summary>
    public static SchemaObjectName? ParseName(string text)
    {
        using var reader = new StringReader(text);
        var name = new TSql170Parser(true).ParseSchemaObjectName(reader, out var errors);
        return errors.Count == 0 && name?.BaseIdentifier is not null ? name : null;
    }

    public static QueryException Error(this TSqlFragment node, string reason, Exception? cause = null) =>
        new(reason, Math.Max(0, node.StartLine), Math.Max(0, node.StartColumn), cause);

    /// <param name="what">Null quotes the start of the node.</param>
    public static QueryException Unsupported(this TSqlFragment node, string? what = null)
    {
        var text = node.Text();
        var refusal = Refusal(what ?? (text.Length > LongestQuote ? $"{text[..LongestQuote]}…" : text));
        return node.Error(refusal.Reason, refusal.InnerException);
    }

    public static QueryException Refusal(string what) => new($"{what} is not supported.", cause: new NotSupportedException());

    /// <summary>Whether Synapse might have run what failed here.</summary>
    public static bool IsRefusal(this QueryException error) => error.GetBaseException() is NotSupportedException;

    /// <summary>A table variable as a table of that name, at the same place in the script.</summary>
    public static NamedTableReference AsNamed(this VariableTableReference table) => new()
    {
        Alias = table.Alias,
        SchemaObject = NameAt(table.Variable, table.Variable.Name),
    };

    public static SchemaObjectName NameAt(TSqlFragment place, string name) => new()
    {
        Identifiers = { new Identifier { Value = name } },
        ScriptTokenStream = place.ScriptTokenStream,
        FirstTokenIndex = place.FirstTokenIndex,
        LastTokenIndex = place.LastTokenIndex,
    };

    /// <summary>Spells out <c>+=</c> and its like.</summary>
    public static ScalarExpression Assigned(ScalarExpression target, AssignmentKind kind, ScalarExpression value) =>
        kind == AssignmentKind.Equals
        ? value
        : new BinaryExpression
        {
            FirstExpression = target,
            BinaryExpressionType = kind switch
            {
                AssignmentKind.ModEquals => BinaryExpressionType.Modulo,
                _ => Enum.Parse<BinaryExpressionType>($"{kind}"[..^"Equals".Length]),
            },
            SecondExpression = new ParenthesisExpression { Expression = value },
        };

    /// <summary>As the user wrote it. Empty for a node that was not parsed.</summary>
    public static string Text(this TSqlFragment node) => node is { ScriptTokenStream: { } tokens, FirstTokenIndex: >= 0 and var first }
        ? string.Concat(tokens.Skip(first).Take(node.LastTokenIndex - first + 1).Select(token => token.Text))
        : "";

    /// <summary>Gives this place to the errors that have none yet.</summary>
    public static T Placing<T>(this TSqlFragment node, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (StudioException error) when (error is not QueryException { Line: > 0 })
        {
            throw node.Error(error.Message, error is QueryException ? error.InnerException : error);
        }
    }

    public static bool Is(this string name, string? other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static void RefuseRepeatedBatches(IList<TSqlParserToken> tokens)
    {
        var words = tokens.Where(token => token.TokenType != TSqlTokenType.WhiteSpace).ToList();
        foreach (var (go, count) in words.Zip(words.Skip(1)))
        {
            if (go.TokenType == TSqlTokenType.Go && count.TokenType == TSqlTokenType.Integer && count.Line == go.Line)
                throw new QueryException("GO with a count is not supported. Use WHILE.", go.Line, go.Column, new NotSupportedException());
        }
    }

    // The parser recurses, and a stack overflow would end the process.
    private static void RefuseDeepNesting(IList<TSqlParserToken> tokens)
    {
        var (depth, cases) = (0, 0);
        foreach (var token in tokens)
        {
            depth += token.TokenType switch { TSqlTokenType.LeftParenthesis => 1, TSqlTokenType.RightParenthesis => -1, _ => 0 };
            cases = Math.Max(0, cases + token.TokenType switch { TSqlTokenType.Case => 1, TSqlTokenType.End => -1, _ => 0 });
            if (depth + cases > DeepestNesting)
                throw new QueryException($"The statement is nested more than {DeepestNesting} levels deep.", token.Line, token.Column);
        }
    }
}
