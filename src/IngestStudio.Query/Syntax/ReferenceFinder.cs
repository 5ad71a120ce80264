using System.Globalization;

namespace IngestStudio.Query.Syntax;

/// <summary>Finds <c>'container/path'</c>, <c>delta.`container/path`</c> and catalog names where a statement expects a table.</summary>
internal sealed class ReferenceFinder(string script, Token[] tokens, NameResolver? names)
{
    private static readonly HashSet<string> ClauseStarts =
    [
        "SELECT", "WHERE", "GROUP", "HAVING", "WINDOW", "QUALIFY", "ORDER", "LIMIT", "OFFSET", "FETCH", "UNION", "INTERSECT", "EXCEPT",
        "RETURNING", "SET", "VALUES", "WHEN",
    ];

    private static readonly HashSet<string> JoinWords =
    [
        "JOIN", "INNER", "LEFT", "RIGHT", "FULL", "CROSS", "NATURAL", "ASOF", "POSITIONAL", "SEMI", "ANTI", "ON", "USING", "TABLESAMPLE",
        "PIVOT", "UNPIVOT", "WITH",
    ];

    private static long _tags;

    private int _caseDepth;

    private enum Scope
    {
        Expression,
        Tables,

        /// <summary>The arguments of a function that uses FROM as a separator.</summary>
        Arguments,
    }

    public List<LakeReference> Find()
    {
        var (found, outer, scope, expectsTable) = (new List<LakeReference>(), new Stack<Scope>(), Scope.Expression, false);
        for (var i = 0; i < tokens.Length; i++)
        {
            if (expectsTable && ReadReference(ref i) is { } reference)
            {
                found.Add(reference);
                expectsTable = false;
                continue;
            }

            var (before, wasExpected) = (At(i - 1).Bare, expectsTable);
            expectsTable = false;
            switch (before == "." ? "" : tokens[i].Bare)
            {
                case "(" or "[" or "{":
                    outer.Push(scope);
                    expectsTable = wasExpected && tokens[i].Bare == "(" && before != "USING";
                    scope = expectsTable ? Scope.Tables
                        : before is "EXTRACT" or "TRIM" or "SUBSTRING" or "OVERLAY" ? Scope.Arguments : Scope.Expression;
                    break;
                case ")" or "]" or "}":
                    scope = outer.TryPop(out var enclosing) ? enclosing : Scope.Expression;
                    break;
                case "FROM" when scope != Scope.Arguments && !(before == "DISTINCT" && At(i - 2).Bare is "IS" or "NOT"):
                    (scope, expectsTable) = (Scope.Tables, true);
                    break;
                case "JOIN" or "," or "USING":
                    expectsTable = scope == Scope.Tables;
                    break;
                case "INTO" when before == "MERGE":
                    scope = Scope.Tables;
                    break;
                case "DESCRIBE" or "SUMMARIZE" or "PIVOT" or "UNPIVOT" or "DESC" when before is "(" or "AS" or ")" || i == 0:
                    (scope, expectsTable) = At(i + 1).Bare == "(" ? (scope, false) : (Scope.Expression, true);
                    break;
                case "CASE":
                    _caseDepth++;
                    break;
                case "END" when _caseDepth > 0:
                    _caseDepth--;
                    break;
                case var word when ClauseStarts.Contains(word) && !(word == "WHEN" && _caseDepth > 0):
                    scope = Scope.Expression;
                    break;
            }
        }

        return found;
    }

    private Token At(int i) => i >= 0 && i < tokens.Length ? tokens[i] : new Token(TokenKind.End, tokens[^1].End, tokens[^1].End, "");

    /// <summary>Leaves <paramref name="i"/> at the reference's last token.</summary>
    private LakeReference? ReadReference(ref int i)
    {
        var (first, isDescribed) = (tokens[i], At(i - 1).Bare is "DESCRIBE" or "DESC" or "SUMMARIZE");
        var isDelta = first.Bare == "DELTA" && At(i + 1).Bare == "." && At(i + 2).Kind == TokenKind.Backticked;
        var isPath = isDelta || first.Kind == TokenKind.String;
        i += isDelta ? 2 : 0;
        if ((isPath
            ? new NamedTable(new LakeAddress(isDelta ? AddressKind.Delta : AddressKind.Path, tokens[i].Value))
            : ReadName(ref i)) is not { } table)
        {
            return null;
        }

        var stem = isPath ? Stem(tokens[i].Value) : tokens[i].NameIn(script)!;
        var address = table.Address is null ? null : ReadTimeTravel(table.Address, ref i);
        var next = At(i + 1);
        var hasAlias = next.Kind is TokenKind.QuotedName or TokenKind.String
            || (next.Kind == TokenKind.Word && !ClauseStarts.Contains(next.Bare) && !JoinWords.Contains(next.Bare));
        var alias = hasAlias || stem.Length == 0 ? "" : $" AS {SqlText.Name(stem)}";
        var sql = address?.ToSql(Interlocked.Increment(ref _tags).ToString(CultureInfo.InvariantCulture)) ?? $"({table.Query})";
        return new LakeReference(first.Start, tokens[i].End, address, $"{(isDescribed ? " FROM" : "")} {sql}{alias} ");
    }

    /// <summary>A file goes by its name up to the first dot, and a database's table by its name after the last.</summary>
    private static string Stem(string path) =>
        Path.GetFileName(path.TrimEnd('/')).Split('.')[path.StartsWith("db:", StringComparison.Ordinal) ? ^1 : 0];

    private NamedTable? ReadName(ref int i)
    {
        var last = At(i + 1).Bare == "." ? i + 2 : i;
        if (names is null || tokens[i].NameIn(script) is not { } first || At(last).NameIn(script) is not { } name
            || At(last + 1).Bare is "." or "("
            || (last == i && (tokens[i].Bare is "SELECT" or "FROM" or "WITH" or "VALUES" || IsCommonTable(name))))
        {
            return null;
        }

        try
        {
            var table = names(last == i ? null : first, name);
            i = table is null ? i : last;
            return table;
        }
        catch (Lake.StudioException error)
        {
            throw QueryException.At(script, tokens[i].Start, (error as QueryException)?.Reason ?? error.Message, error);
        }
    }

    private bool IsCommonTable(string name) => Enumerable.Range(1, tokens.Length - 1).Any(i =>
        At(i - 1).Bare is "WITH" or "RECURSIVE" or "," && name.Equals(tokens[i].NameIn(script), StringComparison.OrdinalIgnoreCase)
        && (At(i + 1).Bare == "(" || (At(i + 1).Bare == "AS" && At(i + 2).Bare is "(" or "MATERIALIZED" or "NOT")));

    private LakeAddress ReadTimeTravel(LakeAddress address, ref int i)
    {
        var (kind, value) = (At(i + 1).Bare, At(i + 4));
        if (kind is not ("VERSION" or "TIMESTAMP") || At(i + 2).Bare != "AS" || At(i + 3).Bare != "OF")
            return address;
        i += 4;
        if (kind == "VERSION")
        {
            return long.TryParse(value.Value, NumberStyles.None, CultureInfo.InvariantCulture, out var version)
                ? address with { Version = version }
                : throw QueryException.At(script, value.Start, "VERSION AS OF takes a whole number, such as 3.");
        }

        // The year comes first, because 03/04 could be either of two days.
        return value is { Kind: TokenKind.String, Value: [_, _, _, _, '-', ..] }
            && DateTimeOffset.TryParse(value.Value, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? address with { AsOf = time }
            : throw QueryException.At(script, value.Start, "TIMESTAMP AS OF takes a time in quotes, such as '2025-03-31 18:00:00'.");
    }
}
