using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Query.TSql;

/// <summary>Columns for a statement that lists none, and checks of fields against the types that one lists.</summary>
internal static partial class StatedColumns
{
    private const int SampleRows = 100;

    /// <summary>From the first rows, as Synapse does it. Numbers with leading zeros stay text.</summary>
    /// <param name="warn">Told when the stated terminators seem not to be the file's.</param>
    public static List<StatedColumn> Infer(LakeFile file, StatedFormat format, Action<Finding> warn)
    {
        using var rows = new StatedRows(file, format, width: 1);
        var sample = new List<string[]>();
        while (sample.Count < SampleRows && rows.Next())
            sample.Add(rows.Fields());
        var width = rows.Header?.Length ?? sample.FirstOrDefault()?.Length
            ?? throw rows.Misfit(FindingKind.Unreadable, $"The file has no row {format.FirstRow}.");
        if (LooksMiscut(rows.Header is { } header ? [header, .. sample] : sample, format))
        {
            using var again = new StatedRows(file, format with { HasHeader = false }, width: 1);
            if (again.Next() && again.Advice is [_, ..] advice)
            {
                var shape = width == 1 ? "one column" : $"{width} columns";
                warn(new Finding(FindingKind.OtherDelimiter, FindingEffect.Noted, $"{file}", $"The stated options give {shape}.{advice}"));
            }
        }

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

    /// <summary>Whether a field that <see cref="Fits"/> is written so plainly that it is sure to convert.</summary>
    public static bool IsPlain(ReadOnlySpan<byte> field, SqlType type) => type switch
    {
        { IsText: true } or { IsInteger: true } => true,
        _ when field.IsEmpty => true,
        { IsFloat: true } => IsPlainNumber(field, wholeDigits: 30, scale: int.MaxValue),
        { IsMoney: true } => IsPlainNumber(field, type.Precision - type.Scale - 1, type.Scale),
        { Kind: SqlKind.Decimal } => IsPlainNumber(field, type.Precision - type.Scale, type.Scale),
        { Kind: SqlKind.Bit } => field is [(byte)'0' or (byte)'1'] || Ascii.EqualsIgnoreCase(field, "true"u8)
            || Ascii.EqualsIgnoreCase(field, "false"u8),
        { Kind: SqlKind.UniqueIdentifier } => Utf8Parser.TryParse(field, out Guid _, out _),
        { IsTemporal: true } => IsPlainMoment(field),
        _ => false,
    };

    public static string Misfit(string field, StatedColumn column) =>
        $"{CellText.Quote(field)} does not fit column '{column.Name}' of type {column.Type}.";

    /// <summary>A JSON path as the column that it starts in, and the steps within that.</summary>
    public static (string Column, string Steps, bool IsStrict) SplitPath(string path) =>
        JsonPath().Match(path) is { Success: true, Groups: var parts }
        ? (parts["name"].Value, parts["steps"].Value, parts["mode"].Value.Is("strict"))
        : throw new QueryException($"The JSON path '{path}' is not properly formatted.");

    /// <summary>Spares sound files the cost of detection. A quote that is also the terminator asks for whole lines.</summary>
    private static bool LooksMiscut(List<string[]> rows, StatedFormat format) => format.Quote != format.FieldTerminator
        && (rows is [_] or [[_], ..] || rows[0].Any(field => field.Contains('\n'))
            || ",;|\t".Any(mark => rows.TrueForAll(row => row.Any(field => field.Contains(mark)))));

    private static bool IsPlainNumber(ReadOnlySpan<byte> field, int wholeDigits, int scale)
    {
        field = field[0] == '-' ? field[1..] : field;
        var point = field.IndexOf((byte)'.');
        var whole = point < 0 ? field : field[..point];
        var fraction = point < 0 ? [] : field[(point + 1)..];

        // Rounding can add a digit.
        return !whole.ContainsAnyExceptInRange((byte)'0', (byte)'9') && !fraction.ContainsAnyExceptInRange((byte)'0', (byte)'9')
            && whole.Length + (fraction.Length > scale ? 1 : 0) <= wholeDigits;
    }

    /// <summary>An ISO date with or without a time, in the years that every date type has.</summary>
    private static bool IsPlainMoment(ReadOnlySpan<byte> field)
    {
        const int DateLength = 10, SecondsLength = 19;
        Span<byte> full = stackalloc byte[27];
        if (field.Length is not (DateLength or SecondsLength or > SecondsLength + 1) || field.Length > full.Length)
            return false;
        "0000-00-00T00:00:00.0000000"u8.CopyTo(full);
        field.CopyTo(full);
        full[DateLength] = full[DateLength] == ' ' ? (byte)'T' : full[DateLength];
        return Utf8Parser.TryParse(full, out DateTime moment, out _, 'O') && moment.Year is >= 1900 and < 2079;
    }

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
