using System.Text.RegularExpressions;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Reads a date, a time or both from text. The SQL gives NULL for text that is neither.</summary>
internal static partial class DateText
{
    private const string IsoDay = @"\d{4}-\d\d-\d\d";
    private const string IsoClock = @"[ T]([01]\d|2[0-3]):\d\d";
    private const string IsoSeconds = @":\d\d(\.\d+)?";
    private const string Iso = $"{IsoDay}({IsoClock}({IsoSeconds}Z?)?)?";
    private const string Minutes = @":[0-5]\d(:[0-5]\d(\.\d{1,9})?)?";
    private const string UsualClock = $@"(([01]?\d|2[0-3]){Minutes}|(0?[1-9]|1[0-2]){Minutes} ?[AP]M)";
    private const string Parts =
        @"(?s)^(.*?)(?:(?:^| +|T)(\d\d?):(\d\d?)(?::(\d\d?)(?:([.:])(\d{1,9}))?)? *([AP]M)? *(?:Z|[+-]\d\d(?::\d\d)?)?)?$";
    private const int LastTwoDigitYear = 2049;

    /// <summary>The time as it is written, whatever its offset. A plain constant gets short SQL, which is planned sooner.</summary>
    public static string Read(TypedSql text, int? style) =>
        IsoConstant().IsMatch(text.Constant ?? "") ? $"TRY_CAST({text.Sql} AS TIMESTAMP)" : AnyForm(text.Sql, style);

    /// <summary>The offset that ends the text, in minutes.</summary>
    public static string Offset(string text) => Offsets.MinutesOf(
        Fill(@"if(contains($0, ':'), rtrim(regexp_extract($0, '[+-]\d\d(:\d\d)? *$')), '')", text));

    [GeneratedRegex($@"^{Iso}\z")]
    private static partial Regex IsoConstant();

    // The last branch reads every form, at many times the cost of the others, which take what files are full of.
    private static string AnyForm(string text, int? style) => Fill(
        $"CASE WHEN regexp_full_match($0, '{Iso}') THEN TRY_CAST($0 AS TIMESTAMP) "
        + $@"WHEN regexp_full_match($0, '{IsoDay}{IsoClock}{IsoSeconds} ?[+-]\d\d:\d\d') THEN TRY_CAST(rtrim(left($0, -6)) AS TIMESTAMP) "
        + Usual(UsualDays(style))
        + $@"WHEN $0 IS NULL OR NOT regexp_matches($0, '\d') THEN if(trim($0) = '', {DateConversions.DayZero}, NULL) "
        + @"ELSE list_transform([regexp_extract(regexp_replace(upper(trim($0)), '(^| )(\d\d?) ?([AP]M)$', '\1\2:00\3'), "
        + $"'{Parts}', ['day', 'h', 'm', 's', 'mark', 'fraction', 'half'])], lambda given: {Day(style)} + {Clock()})[1] END", text);

    private static string OrderOf(int? style) => style % 100 is 3 or 4 or 5 ? "%d/%m" : "%m/%d";

    private static (string Shape, string Pattern)[] UsualDays(int? style)
    {
        // The two-digit years that strptime puts in the same century as T-SQL.
        const string Year = @"[0-47-9]\d";
        const string Pair = @"\d\d?[-./]\d\d?";
        const string Month = "[A-Za-z]{3}";
        var order = OrderOf(style);
        return
        [
            ($@"{Pair}[-./]\d{{4}}", $"{order}/%Y"), (@"\d{8}", "%Y%m%d"), ($@"\d{{4}}[-./]{Pair}", "%Y/%m/%d"),
            style is 2 or 11 ? ($"{Year}[-./]{Pair}", "%y/%m/%d") : ($"{Pair}[-./]{Year}", $"{order}/%y"),
            ($@"\d\d?[- ]{Month}[- ]\d{{4}}", "%d/%b/%Y"), ($@"\d\d?[- ]{Month}[- ]{Year}", "%d/%b/%y"),
            ($@"{Month}  ?\d\d?,? \d{{4}}", "%b/%d/%Y"),
        ];
    }

    private static string Usual((string Shape, string Pattern)[] days) =>
        $"WHEN regexp_full_match($0, '({string.Join('|', days.Select(day => day.Shape))})( +{UsualClock})?|{UsualClock}') THEN CAST(CASE "
        + string.Concat(days.Select(day => $"WHEN regexp_matches($0, '^{day.Shape}( |$)') THEN try_strptime("
            + $"replace(translate(regexp_extract($0, '^{day.Shape}'), '-. ,', '///'), '//', '/'), '{day.Pattern}') "))
        + $@"ELSE {DateConversions.DayZero} END AS DATE) + if(contains($0, ':'), TRY_CAST(regexp_extract($0, '\d\d?{Minutes}') AS TIME), "
        + "TIME '00:00:00') + to_hours(if(suffix($0, 'M'), "
        + "if(suffix($0, 'PM'), 12, 0) - if(regexp_matches($0, '(^| )12:'), 12, 0), 0)) ";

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
