using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>How text compares. Trailing spaces never count.</summary>
/// <param name="IsExplicit">Written on an expression, which wins over a column's.</param>
internal sealed record Collation(bool IgnoresCase, bool IgnoresAccents, bool IsBinary, bool IsExplicit)
{
    private static readonly Collation Default = new(true, false, false, false);

    /// <summary>A name that <see cref="From"/> reads as this collation.</summary>
    public string Name => $"Latin1_General_100_{(IsBinary ? "BIN2" : $"{(IgnoresCase ? "CI" : "CS")}_{(IgnoresAccents ? "AI" : "AS")}")}";

    public static Collation From(Identifier name, bool isExplicit = false)
    {
        var parts = name.Value.ToUpperInvariant().Split('_');
        var isBinary = parts.Contains("BIN") || parts.Contains("BIN2");
        return isBinary || parts.Contains("CI") || parts.Contains("CS") || parts.Contains("DEFAULT")
            ? new Collation(!isBinary && !parts.Contains("CS"), parts.Contains("AI"), isBinary, isExplicit)
            : throw name.Error($"Invalid collation '{name.Value}'.");
    }

    public static Collation? Stronger(Collation? left, Collation? right) => right is { IsExplicit: true } ? right : left ?? right;

    /// <summary>Removes the differences that the collation ignores.</summary>
    public static string Fold(string sql, Collation? collation)
    {
        collation ??= Default;
        var folded = collation.IgnoresCase ? $"lower({sql})" : sql;
        return collation.IgnoresAccents ? $"strip_accents({folded})" : folded;
    }

    /// <summary>Equal for the values that T-SQL takes as equal.</summary>
    public static string Key(TypedSql value) =>
        value.Type.IsText ? Fold(TrimEnd(value.Sql), value.Type.Collation) : value.Type.HasOffset ? Offsets.Utc(value.Sql) : value.Sql;

    /// <summary>Ordered as T-SQL orders the values: by letters, then accents, then case with small letters first.</summary>
    public static string SortKey(TypedSql value) => (value.Type.Collation ?? Default) switch
    {
        var collation when !value.Type.IsText || collation.IsBinary => Key(value),
        { IgnoresCase: true } => Template.Fill("strip_accents($0) || chr(1) || $0", Key(value)),
        _ => Template.Fill(
            "strip_accents(lower($0)) || chr(1) || lower($0) || chr(1) || regexp_replace($0, '\\p{Ll}', ' ', 'g')", Key(value)),
    };

    // DuckDB's rtrim with a list of characters is slow, and without one it also removes other kinds of space.
    public static string TrimEnd(string sql) => Template.Fill("CASE WHEN suffix($0, ' ') THEN rtrim($0, ' ') ELSE $0 END", sql);
}
