using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Query.TSql;

/// <summary>Columns for a statement that lists none, and checks of fields against the types that one lists.</summary>
internal static partial class StatedColumns
{
    private const int SampleRows = 100;

    /// <summary>From the first rows, as Synapse does it. Numbers with leading zeros stay text.</summary>
    public static List<StatedColumn> Infer(LakeFile file, StatedFormat format)
    {
        using var rows = new StatedRows(file, format, width: 1);
        var sample = new List<string[]>();
        while (sample.Count < SampleRows && rows.Next())
            sample.Add(rows.Fields());
        var width = rows.Header?.Length ?? sample.FirstOrDefault()?.Length
            ?? throw rows.Misfit(FindingKind.Unreadable, $"The file has no row {format.FirstRow}.");
        return [.. Enumerable.Range(0, width).Select(i =>
        {
            var name = rows.Header?[i] is { Length: > 0 } written ? written : null;
            var type = TypeOf([.. sample.Where(row => i < row.Length && row[i].Length > 0).Select(row => row[i])]);
            return new StatedColumn(name ?? $"C{i + 1}", type, name is not null && rows.Header!.Count(name.Is) == 1 ? null : i + 1);
        })];
    }

    /// <summary>Whether the field could be a value of the type. The conversion itself has the last word.</summary>
    public static bool Fits(ReadOnlySpan<byte> field, SqlType type) => type switch
    {
        { IsText: true } => field.Length <= type.Length || Encoding.UTF8.GetCharCount(field.TrimEnd((byte)' ')) <= type.Length,
        _ when field.Trim((byte)' ').IsEmpty => true,
        { IsInteger: true } => long.TryParse(field, CultureInfo.InvariantCulture, out var number) && type.Kind switch
        {
            SqlKind.TinyInt => number is >= 0 and <= byte.MaxValue,
            SqlKind.SmallInt => number is >= short.MinValue and <= short.MaxValue,
            SqlKind.Int => number is >= int.MinValue and <= int.MaxValue,
            _ => true,
        },
        { IsFloat: true } or { Kind: SqlKind.Decimal } => double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out _),
        { IsTemporal: true } or { IsMoney: true } => field.ContainsAnyInRange((byte)'0', (byte)'9'),
        _ => true,
    };

    /// <summary>A JSON path as the column that it starts in, and the steps within that.</summary>
    public static (string Column, string Steps, bool IsStrict) SplitPath(string path) =>
        JsonPath().Match(path) is { Success: true, Groups: var parts }
        ? (parts["name"].Value, parts["steps"].Value, parts["mode"].Value.Is("strict"))
        : throw new QueryException($"The JSON path '{path}' is not properly formatted.");

    private static SqlType TypeOf(List<string> values) => values switch
    {
        [] => SqlType.Text,
        _ when values.TrueForAll(Whole().IsMatch) => SqlType.BigInt,
        _ when values.TrueForAll(Fraction().IsMatch) => SqlType.Float,
        _ when values.TrueForAll(value => DateOnly.TryParseExact(value, "yyyy-MM-dd", out _)) => SqlType.Date,
        _ when values.TrueForAll(value => Moment().IsMatch(value) && DateTime.TryParse(value, CultureInfo.InvariantCulture, out _)) =>
            SqlType.DateTime2,
        _ => SqlType.Text,
    };

    [GeneratedRegex(@"^-?(0|[1-9][0-9]{0,17})\z")]
    private static partial Regex Whole();

    [GeneratedRegex(@"^-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?\z")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?)?\z")]
    private static partial Regex Moment();

    [GeneratedRegex("""^\s*((?<mode>lax|strict)\s+)?\$\.("(?<name>[^"]*)"|(?<name>[^.\[]+))(?<steps>.*)\z""", RegexOptions.IgnoreCase)]
    private static partial Regex JsonPath();
}
