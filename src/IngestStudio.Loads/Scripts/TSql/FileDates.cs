using System.Text.RegularExpressions;
using IngestStudio.Query;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Respells dates that a file writes in a stated format, so that T-SQL's own conversion reads them rightly.</summary>
internal static partial class FileDates
{
    /// <param name="format">An order such as <c>dmy</c>, or a pattern such as <c>dd.MM.yyyy HH:mm</c>.</param>
    /// <exception cref="QueryException">The format is neither.</exception>
    public static string Respell(string text, string format)
    {
        var order = format.ToLowerInvariant();
        if (string.Concat(order.Order()) == "dmy")
        {
            var parts = string.Join("[-/.]", order.Select(part => part == 'y' ? @"(\d{4}|\d{2})" : @"(\d{1,2})"));
            var monthFirst = string.Join('/', "mdy".Select(part => $@"\{order.IndexOf(part) + 1}"));
            return $@"regexp_replace({text}, '^\s*{parts}\b', '{monthFirst}')";
        }

        var pattern = Field().Replace(format, field => field.Value switch
        {
            "yyyy" => "%Y",
            "yy" => "%y",
            "MMM" => "%b",
            "MM" or "M" => "%m",
            "dd" or "d" => "%d",
            "HH" or "H" => "%H",
            "hh" or "h" => "%I",
            "mm" => "%M",
            "ss" => "%S",
            "tt" => "%p",
            "zzz" => "%z",
            "T" => "T",
            ['f', ..] => "%n",
            ['\'', .. var quoted, '\''] => quoted.Replace("%", "%%", StringComparison.Ordinal),
            var other => throw TSqlSyntax.Refusal($"{other} in the date format '{format}'"),
        });

        // Year-first text means the same under any format. Other text that does not fit must not be read month first.
        return $"coalesce(CAST(CAST(try_strptime({text}, {SqlText.Literal(pattern)}) AS TIMESTAMP) AS VARCHAR), "
            + $@"CASE WHEN regexp_matches({text}, '^\d{{4}}-\d\d-\d\d') THEN {text} ELSE '?' || {text} END)";
    }

    [GeneratedRegex(@"'[^']*'|%|([A-Za-z])\1*")]
    private static partial Regex Field();
}
