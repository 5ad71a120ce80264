using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Reads a date, a time or both from text. The SQL gives NULL for text that is neither.</summary>
internal static class DateText
{
    private const string Iso = @"\d{4}-\d\d-\d\d([ T]([01]\d|2[0-3]):\d\d(:\d\d(\.\d+)?Z?)?)?";
    private const string Parts =
        @"(?s)^(.*?)(?:(?:^| +|T)(\d\d?):(\d\d?)(?::(\d\d?)(?:([.:])(\d{1,9}))?)? *([AP]M)? *(?:Z|[+-]\d\d(?::\d\d)?)?)?$";
    private const int LastTwoDigitYear = 2049;

    /// <summary>The time as it is written, whatever its offset.</summary>
    public static string Read(string text, int? style) => Fill(
        $"CASE WHEN regexp_full_match($0, '{Iso}') THEN TRY_CAST($0 AS TIMESTAMP) "
        + string.Concat(Usual(style).Select(form => $"WHEN regexp_full_match($0, '{form.Shape}') THEN try_strptime($0, '{form.Pattern}') "))
        + @"ELSE list_transform([regexp_extract(regexp_replace(upper(trim($0)), '(^| )(\d\d?) ?([AP]M)$', '\1\2:00\3'), "
        + $"'{Parts}', ['day', 'h', 'm', 's', 'mark', 'fraction', 'half'])], lambda given: {Day(style)} + {Clock()})[1] END", text);

    /// <summary>The offset that ends the text, in minutes.</summary>
    public static string Offset(string text) => Offsets.MinutesOf($@"regexp_extract({text}, ':.*([+-]\d\d(:\d\d)?) *$', 1)");

    private static string OrderOf(int? style) => style % 100 is 3 or 4 or 5 ? "%d/%m" : "%m/%d";

    /// <summary>The forms that files are full of, which are read many times faster this way.</summary>
    private static (string Shape, string Pattern)[] Usual(int? style)
    {
        var mark = (style % 100) switch { 4 => '.', 5 or 10 => '-', _ => '/' };
        var (shape, day) = ($@"\d\d?[{mark}]\d\d?[{mark}]\d{{4}}", $"{OrderOf(style)}/%Y".Replace('/', mark));
        return
        [
            (@"\d{8}", "%Y%m%d"), (shape, day), ($@"{shape} \d\d?:\d\d", $"{day} %H:%M"), ($@"{shape} \d\d?:\d\d:\d\d", $"{day} %H:%M:%S"),
            ($@"{shape} (0?[1-9]|1[0-2]):\d\d:\d\d [AP]M", $"{day} %I:%M:%S %p"),
        ];
    }

    // strptime alone would take 19 as the year 19, and seven digits as a date.
    private static string Day(int? style)
    {
        var order = OrderOf(style);
        var shortYear = Parse(style is 2 or 11 ? "%y/%m/%d" : $"{order}/%y", "%b/%d/%y", "%d/%b/%y", "%y%m%d");
        return "list_transform([regexp_replace(given.day, if(regexp_matches(given.day, '[A-Z]'), '[-./, ]+', '[-./]'), '/', 'g')], "
            + $"lambda date: CASE WHEN date = '' THEN {DateConversions.DayZero} "
            + $@"WHEN regexp_full_match(date, '\d{{4}}(\d{{4}}|/.+)?') THEN {Parse("%Y/%m/%d", "%Y", "%Y/%b/%d", "%Y/%b", "%Y%m%d")} "
            + $@"WHEN regexp_matches(date, '/\d{{4}}$') THEN {Parse($"{order}/%Y", "%b/%d/%Y", "%d/%b/%Y", "%b/%Y")} "
            + $@"WHEN regexp_matches(date, '^\d{{6}}$|/\d') THEN {shortYear} "
            + $"- to_years(if(year({shortYear}) > {LastTwoDigitYear}, 100, 0)) END)[1]";
    }

    private static string Parse(params string[] patterns) => $"try_strptime(date, ['{string.Join("', '", patterns
        .SelectMany(pattern => new[] { pattern, pattern.Replace("%b", "%B", StringComparison.Ordinal) }).Distinct())}'])";

    // After a colon, up to three digits count milliseconds.
    private static string Clock()
    {
        var (h, m, s) = (Number("h"), Number("m"), Number("s"));
        return $"CASE WHEN {h} < if(given.half = 'AM', 13, 24) AND {m} < 60 AND {s} < 60 THEN to_microseconds(1000000 * "
            + $"(3600 * if(given.half = '', {h}, {h} % 12 + if(given.half = 'PM', 12, 0)) + 60 * {m} + {s}) "
            + $"+ if(given.mark = ':' AND length(given.fraction) <= 3, 1000 * {Number("fraction")}, "
            + "CAST(rpad(given.fraction, 6, '0') AS BIGINT))) END";

        static string Number(string part) => $"CAST('0' || given.{part} AS BIGINT)";
    }
}
