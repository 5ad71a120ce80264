using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>LIKE and PATINDEX. A pattern may come from a column, so SQL turns it into a regular expression.</summary>
internal static class LikePatterns
{
    public static string Test(TypedSql value, TypedSql pattern, TypedSql? escape)
    {
        var (text, folded, collation) = Fold(value, pattern);
        var isPlain = escape is null && pattern.Constant?.Contains('[') == false;
        var test = isPlain ? "$0 LIKE $1" : "regexp_full_match($0, '(?s)' || $1)";
        var wanted = isPlain
            ? folded : Expression(folded, escape is null ? "''" : Collation.Fold(Conversions.ToText(escape).Sql, collation));

        // The value's trailing spaces count only in Unicode; the pattern's always do.
        return value.Type.IsUnicode || pattern.Type.IsUnicode || (isPlain && pattern.Constant!.EndsWith('%'))
            ? Fill(test, text, wanted)
            : Fill($"{test} OR {test.Replace("$0", "rtrim($0, ' ')", StringComparison.Ordinal)}", text, wanted);
    }

    public static string Position(TypedSql pattern, TypedSql value)
    {
        var (text, folded, _) = Fold(value, pattern);
        var expression = Fill(
            "'(?s)^(' || CASE WHEN prefix($0, '%') THEN '.*?' ELSE '' END || ')' || $1 || '$'", folded,
            Expression($"ltrim({folded}, '%')", "''"));
        return Fill(
            "CASE regexp_matches($0, $1) WHEN true THEN length(regexp_extract($0, $1, 1)) + 1 WHEN false THEN 0 END", text, expression);
    }

    private static (string Text, string Pattern, Collation? Collation) Fold(TypedSql value, TypedSql pattern)
    {
        var collation = Collation.Stronger(value.Type.Collation, pattern.Type.Collation);
        return (Collation.Fold(Conversions.ToText(value).Sql, collation), Collation.Fold(Conversions.ToText(pattern).Sql, collation),
            collation);
    }

    // A range that runs backwards holds nothing, which in a regular expression would be an error.
    private static string Expression(string pattern, string escape) => Fill(
        """
        array_to_string(list_transform(
            regexp_extract_all($0, '(?s)' || CASE WHEN $1 = '' THEN '' ELSE regexp_escape($1) || '.|' END || '\[[^\]]+\]|.'),
            lambda part: CASE
                WHEN length(part) = 2 THEN regexp_escape(part[2])
                WHEN part = '[^]' THEN '\^'
                WHEN length(part) > 2 THEN '[' || replace(replace(array_to_string(list_transform(
                    regexp_extract_all(part[2:-2], '(?s)^\^|.-.|.'), lambda span: if(span[1] <= span[-1], span, chr(1114111))), ''),
                    '\', '\\'), '[', '\[') || ']'
                WHEN part = '%' THEN '.*' WHEN part = '_' THEN '.' ELSE regexp_escape(part) END), '')
        """, pattern, escape);
}
