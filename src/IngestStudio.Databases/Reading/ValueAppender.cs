using System.Globalization;
using System.Text;
using IngestStudio.Databases.Dialects;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Databases.Reading;

/// <summary>Appends a driver's values to a vector by way of their text, so that one parser decides what fits.</summary>
internal sealed class ValueAppender(ColumnVector vector)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly CellParser _parser = new(new ColumnReading(vector.Type) { IsDeclared = true }, vector);
    private readonly ValueAppender? _items = vector is ListVector list ? new(list.Items[0]) : null;
    private byte[] _utf8 = new byte[256];

    public static string Spell(object value) => value switch
    {
        string text => text,
        bool flag => flag ? "true" : "false",
        byte[] bytes => "0x" + Convert.ToHexString(bytes),
        DateTime at => at.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", Invariant),
        DateTimeOffset at => at.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFFzzz", Invariant),
        TimeSpan time => (time < TimeSpan.Zero ? "-" : "") + $"{Math.Abs(time.Ticks / TimeSpan.TicksPerHour):00}"
            + time.ToString(@"\:mm\:ss\.FFFFFFF", Invariant).TrimEnd('.'),
        _ => Convert.ToString(value, Invariant) ?? "",
    };

    public static string WithoutPadding(string number) =>
        number.Contains('.') && !number.Contains('E') ? number.TrimEnd('0').TrimEnd('.') : number;

    /// <summary>After a refusal the vector may hold items of an unfinished array: truncate it.</summary>
    public bool TryAppend(object? value)
    {
        switch (value, vector)
        {
            case (null, _):
                vector.AppendNull();
                return true;
            case (byte[] bytes, BytesVector { Type.Kind: TypeKind.Binary } binary):
                binary.Append(bytes);
                return true;
            case (PostgresArray array, ListVector list):
                if (array.Items?.All(_items!.TryAppend) != true)
                    return false;
                list.EndRow();
                return true;
            default:
                return TryAppendText(Spell(value));
        }
    }

    private static bool IsFinerThanMicroseconds(ReadOnlySpan<char> time) =>
        time.IndexOf('.') is > 10 and var point && time.Length > point + 7 && !time.Slice(point + 1, 7).ContainsAnyExceptInRange('0', '9')
        && time[point + 7] != '0';

    private bool TryAppendText(string text)
    {
        if (vector is FixedVector<double> doubles && text is "NaN" or "Infinity" or "-Infinity")
        {
            doubles.Append(double.Parse(text, Invariant));
            return true;
        }

        // Padded to a declared scale, a small number may have more digits than the parser takes.
        if (vector.Type.Kind == TypeKind.Decimal && text.Length > DataType.MaxPrecision)
            text = WithoutPadding(text);
        if (vector.Type.IsTemporal && IsFinerThanMicroseconds(text))
            return false;
        if (Encoding.UTF8.GetByteCount(text) is var length && length > _utf8.Length)
            _utf8 = new byte[length];
        return _parser.TryAppend(_utf8.AsSpan(0, Encoding.UTF8.GetBytes(text, _utf8)), isQuoted: true);
    }
}
