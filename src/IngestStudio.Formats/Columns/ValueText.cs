using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace IngestStudio.Formats.Columns;

/// <summary>The one way a value is written as text: in grids, exports and conversions to text.</summary>
internal static class ValueText
{
    public const int DaysPer400Years = 146_097;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Keeps letters of all scripts readable. The output is data, never markup.</summary>
    public static JsonWriterOptions ReadableJson => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string? Format(ColumnVector vector, int row) => vector.IsNull(row) ? null : vector switch
    {
        FixedVector<long> values => FormatLong(values[row], vector.Type),
        FixedVector<Int128> values => FormatDecimal(values[row], vector.Type.Scale),
        FixedVector<double> values when vector.Type.Kind == TypeKind.Float => ((float)values[row]).ToString("R", Invariant),
        FixedVector<double> values => values[row].ToString("R", Invariant),
        BytesVector bytes => vector.Type.Kind == TypeKind.Text ? bytes.GetString(row) : "0x" + Convert.ToHexString(bytes[row]),
        _ => FormatJson(vector, row),
    };

    /// <summary>A value of a numeric column as the nearest double.</summary>
    public static double ToDouble(ColumnVector vector, int row) => vector switch
    {
        FixedVector<double> values => values[row],
        FixedVector<long> values => vector.Type.Scale == 0 ? values[row] : values[row] / Math.Pow(10, vector.Type.Scale),
        _ => (double)((FixedVector<Int128>)vector)[row] / Math.Pow(10, vector.Type.Scale),
    };

    public static string FormatLong(long value, DataType type) => type.Kind switch
    {
        TypeKind.Boolean => value != 0 ? "true" : "false",
        TypeKind.Decimal => FormatDecimal(value, type.Scale),
        TypeKind.Date => FormatDate(value),
        TypeKind.Timestamp or TypeKind.TimestampNtz => FormatTimestamp(value),
        _ => value.ToString(Invariant),
    };

    public static string FormatDecimal(Int128 unscaled, int scale)
    {
        var digits = unscaled.ToString(Invariant).TrimStart('-').PadLeft(scale + 1, '0');
        return (unscaled < 0 ? "-" : "") + (scale == 0 ? digits : digits.Insert(digits.Length - scale, "."));
    }

    public static string FormatDate(long days)
    {
        // The calendar repeats every 400 years, which reaches the years that DateOnly cannot hold.
        var cycles = Math.DivRem(days, DaysPer400Years, out var rest);
        var date = DateOnly.FromDateTime(DateTime.UnixEpoch).AddDays((int)rest);
        return string.Create(Invariant, $"{date.Year + (400 * cycles):0000}-{date.Month:00}-{date.Day:00}");
    }

    public static string FormatTimestamp(long micros)
    {
        var days = Math.DivRem(micros, TimeSpan.MicrosecondsPerDay, out var time);
        if (time < 0)
            (days, time) = (days - 1, time + TimeSpan.MicrosecondsPerDay);
        return $"{FormatDate(days)} {new TimeOnly(time * TimeSpan.TicksPerMicrosecond).ToString("HH:mm:ss.FFFFFF", Invariant)}";
    }

    public static void WriteRow(Utf8JsonWriter json, ColumnBatch batch, int row) => WriteObject(json, batch.Schema, batch.Vectors, row);

    public static void WriteJson(Utf8JsonWriter json, ColumnVector vector, int row)
    {
        if (vector.IsNull(row))
        {
            json.WriteNullValue();
            return;
        }

        switch (vector)
        {
            case StructVector record:
                WriteObject(json, vector.Type.Children, record.Fields, row);
                break;
            case ListVector { Items: [var keys, var values] } map:
                json.WriteStartObject();
                for (var item = map.StartOf(row); item < map.EndOf(row); item++)
                {
                    json.WritePropertyName(Format(keys, item) ?? "null");
                    WriteJson(json, values, item);
                }

                json.WriteEndObject();
                break;
            case ListVector list:
                json.WriteStartArray();
                for (var item = list.StartOf(row); item < list.EndOf(row); item++)
                    WriteJson(json, list.Items[0], item);
                json.WriteEndArray();
                break;
            case { Type.Kind: TypeKind.Boolean }:
            case { Type.IsNumeric: true } when double.IsFinite(ToDouble(vector, row)):
                json.WriteRawValue(Format(vector, row)!, skipInputValidation: true);
                break;
            default:
                json.WriteStringValue(Format(vector, row));
                break;
        }
    }

    private static void WriteObject(Utf8JsonWriter json, Schema fields, ColumnVector[] vectors, int row)
    {
        json.WriteStartObject();
        for (var i = 0; i < vectors.Length; i++)
        {
            json.WritePropertyName(fields[i].Name);
            WriteJson(json, vectors[i], row);
        }

        json.WriteEndObject();
    }

    private static string FormatJson(ColumnVector vector, int row)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, ReadableJson))
            WriteJson(json, vector, row);
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }
}
