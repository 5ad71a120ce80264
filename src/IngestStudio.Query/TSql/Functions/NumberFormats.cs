using System.Text.RegularExpressions;
using IngestStudio.Query.Syntax;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>FORMAT's patterns for numbers, in American English.</summary>
internal static partial class NumberFormats
{
    /// <summary>Rounds half away from zero to this many decimals.</summary>
    /// <param name="wholeDigits">The fewest digits before the point.</param>
    public static string Fixed(string number, int decimals, bool hasThousands = false, int wholeDigits = 1, string prefix = "")
    {
        var whole = hasThousands ? "format('{:,}', CAST(trunc(abs($0)) AS HUGEINT))" : "CAST(trunc(abs($0)) AS VARCHAR)";
        var digits = $"ltrim({whole}, '0')";
        var fraction = decimals == 0 ? "" : $" || right(CAST($0 AS VARCHAR), {decimals + 1})";
        return Fill(
            $"if($0 < 0, '-', '') || $1 || repeat('0', {wholeDigits} - length({digits})) || {digits}{fraction}",
            $"CAST({number} AS DECIMAL(38,{decimals}))", SqlText.Literal(prefix));
    }

    public static string Format(TypedSql value, string pattern)
    {
        var percent = $"({value.Sql} * CAST(100 AS DECIMAL(19,0)))";
        if (Standard().Match(pattern) is { Success: true } standard)
        {
            int? size = int.TryParse(standard.Groups[1].Value, out var written) ? written : null;
            return char.ToUpperInvariant(pattern[0]) switch
            {
                'N' => Fixed(value.Sql, size ?? 2, hasThousands: true),
                'F' => Fixed(value.Sql, size ?? 2),
                'P' => $"({Fixed(percent, size ?? 2, hasThousands: true)} || '%')",
                'C' => $@"regexp_replace({Fixed(value.Sql, size ?? 2, hasThousands: true, prefix: "$")}, '^-(.*)', '(\1)')",
                _ => value.Type.IsInteger ? Fixed(value.Sql, 0, wholeDigits: size ?? 1) : "CAST(NULL AS VARCHAR)",
            };
        }

        if (Custom().Match(pattern) is not { Success: true, Groups: var parts })
            throw DateFormats.Unsupported(pattern);
        var (whole, optional, suffix) = (parts["whole"].Value, parts["optional"].Length, parts["suffix"].Value);
        var text = Fixed(
            suffix.Contains('%') ? percent : value.Sql, parts["fixed"].Length + optional, whole.Contains(','), whole.Count('0'),
            parts["prefix"].Value);
        var trimmed = optional == 0 ? text : $"rtrim(regexp_replace({text}, '0{{1,{optional}}}$', ''), '.')";
        return $"({trimmed} || {SqlText.Literal(suffix)})";
    }

    [GeneratedRegex(@"^[NnFfPpCcDd](1?[0-9])?\z")]
    private static partial Regex Standard();

    [GeneratedRegex(@"^(?<prefix>[$€£ ]*)(?<whole>[#0]+(,[#0]+)*)(\.(?<fixed>0{0,12})(?<optional>#{0,12}))?(?<suffix>[%$€£ ]*)\z")]
    private static partial Regex Custom();
}
