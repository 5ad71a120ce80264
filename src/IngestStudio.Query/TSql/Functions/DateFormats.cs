using System.Text.RegularExpressions;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.TSql;

/// <summary>FORMAT's patterns for dates, in American English.</summary>
internal static partial class DateFormats
{
    public static string Format(string moment, string pattern)
    {
        var custom = pattern switch
        {
            "d" => "M/d/yyyy",
            "D" => "dddd, MMMM d, yyyy",
            "t" => "h:mm tt",
            "T" => "h:mm:ss tt",
            "g" => "M/d/yyyy h:mm tt",
            "G" => "M/d/yyyy h:mm:ss tt",
            "s" => "yyyy-MM-ddTHH:mm:ss",
            "M" or "m" => "MMMM d",
            "Y" or "y" => "MMMM yyyy",
            [] or [_] => throw Unsupported(pattern),
            _ => pattern,
        };
        var specifiers = Part().Replace(custom, part => Specifier(part.Value) ?? throw Unsupported(pattern));
        return $"strftime({moment}, {SqlText.Literal(specifiers)})";
    }

    /// <summary>A time has the patterns of a span: <c>hh</c> counts to 23, and other characters need a backslash.</summary>
    public static string FormatTime(string moment, string pattern) => SpanPattern().IsMatch(pattern)
        ? Format(moment, pattern.Replace("hh", "HH", StringComparison.Ordinal))
        : throw Unsupported(pattern);

    [GeneratedRegex(@"^(hh|mm|ss|fff|\\\W)+\z")]
    private static partial Regex SpanPattern();

    public static QueryException Unsupported(string pattern) => TSqlSyntax.Refusal($"FORMAT with the pattern '{pattern}'");

    private static string? Specifier(string part) => part switch
    {
        "yyyy" or "yyy" => "%Y",
        "yy" => "%y",
        "MMMM" => "%B",
        "MMM" => "%b",
        "MM" => "%m",
        "M" => "%-m",
        "dddd" => "%A",
        "ddd" => "%a",
        "dd" => "%d",
        "d" => "%-d",
        "HH" => "%H",
        "H" => "%-H",
        "hh" => "%I",
        "h" => "%-I",
        "mm" => "%M",
        "m" => "%-M",
        "ss" => "%S",
        "s" => "%-S",
        "fff" => "%g",
        "ffffff" => "%f",
        "fffffff" => "%f0",
        "tt" => "%p",
        "%" => "",
        ['\\', .. var escaped] => escaped.Replace("%", "%%", StringComparison.Ordinal),
        ['\'' or '"', .. var quoted, _] => quoted.Replace("%", "%%", StringComparison.Ordinal),
        _ => null,
    };

    [GeneratedRegex("""([yMdHhmsfFtzKg])\1*|\\.|'[^']*'|"[^"]*"|%""")]
    private static partial Regex Part();
}
