namespace IngestStudio.Query.Syntax;

/// <summary>What the sandbox refuses before DuckDB sees it. Files, addresses and extensions are shut off in DuckDB itself.</summary>
internal static class Refusals
{
    private static readonly HashSet<string> Verbs =
    [
        "SELECT", "FROM", "WITH", "VALUES", "TABLE", "(", "DESCRIBE", "DESC", "SHOW", "SUMMARIZE", "PIVOT", "UNPIVOT",
        "CREATE", "DROP", "ALTER", "INSERT", "UPDATE", "DELETE", "MERGE", "TRUNCATE",
    ];

    /// <summary>
    /// These change settings although the configuration is locked, take raw pointers, or run text that we have not checked.
    /// </summary>
    private static readonly HashSet<string> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        "enable_logging", "disable_logging", "enable_profiling", "disable_profiling", "enable_peg_parser", "disable_peg_parser",
        "arrow_scan", "arrow_scan_dumb", "query", "query_table", "json_execute_serialized_sql",
    };

    /// <exception cref="QueryException">The statement is refused.</exception>
    public static void Check(string script, Token[] tokens)
    {
        var verb = tokens.FirstOrDefault(token => token.Bare is not ("EXPLAIN" or "ANALYZE"), tokens[0]);
        if (!Verbs.Contains(verb.Bare) || (verb.Bare == "(" && verb != tokens[0]))
        {
            throw QueryException.At(
                script, verb.Start,
                    $"A statement cannot start with {script[verb.Start..verb.End].ToUpperInvariant()}. SQL here queries and writes tables.");
        }

        for (var i = 1; i < tokens.Length; i++)
        {
            if (tokens[i].Bare == "(" && tokens[i - 1].Kind != TokenKind.Symbol && Functions.Contains(tokens[i - 1].Value))
            {
                throw QueryException.At(
                    script, tokens[i - 1].Start, $"The function {tokens[i - 1].Value.ToLowerInvariant()} is not allowed here.");
            }

            if (tokens[i].Bare == "SECRET" && tokens[i - 1].Bare is "CREATE" or "REPLACE" or "PERSISTENT" or "TEMPORARY")
                throw QueryException.At(script, tokens[i].Start, "SQL cannot keep secrets. It reaches storage through connections.");
        }
    }
}
