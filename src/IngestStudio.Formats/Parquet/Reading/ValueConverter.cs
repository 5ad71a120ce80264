using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using PhysicalType = Parquet.Meta.Type;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Turns a leaf's stored values into those of our vectors.</summary>
/// <param name="report">Called whenever a value cannot be kept exactly.</param>
internal sealed class ValueConverter(StoredType stored, Action<FindingKind> report)
{
    private const long JulianDayOf1970 = 2_440_588;

    public void Append(ColumnVector target, ValueDecoder decoder, int count)
    {
        if (stored.Physical is PhysicalType.BYTE_ARRAY or PhysicalType.FIXED_LEN_BYTE_ARRAY)
        {
            AppendByteArrays(target, decoder, count);
            return;
        }

        var values = decoder.Read(count);
        if (target is FixedVector<double> doubles)
        {
            if (stored.Width == 4)
                Widen<float, double>(values, doubles.AppendMany(count));
            else
                MemoryMarshal.Cast<byte, double>(values).CopyTo(doubles.AppendMany(count));
        }
        else if (target is FixedVector<long> longs)
        {
            ToLongs(values, longs.AppendMany(count));
        }
        else
        {
            for (var i = 0; i < count; i++)
            {
                AppendInteger(
                    target, stored.Width == 4 ? MemoryMarshal.Read<int>(values[(4 * i)..]) : MemoryMarshal.Read<long>(values[(8 * i)..]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen<TStored, T>(ReadOnlySpan<byte> bytes, Span<T> target)
        where TStored : unmanaged, INumber<TStored>
        where T : INumber<T>
    {
        var values = MemoryMarshal.Cast<byte, TStored>(bytes);
        for (var i = 0; i < target.Length; i++)
            target[i] = T.CreateTruncating(values[i]);
    }

    private static T ReadDecimal<T>(ReadOnlySpan<byte> bytes)
        where T : IBinaryInteger<T> => T.ReadBigEndian(bytes, isUnsigned: false);

    private long NanosToMicros(long nanos)
    {
        var (micros, rest) = Math.DivRem(nanos, 1000);
        if (rest != 0)
            report(FindingKind.LostPrecision);
        return rest < 0 ? micros - 1 : micros;
    }

    private void ToLongs(ReadOnlySpan<byte> values, Span<long> target)
    {
        switch (stored.Width)
        {
            case 1:
                Widen<byte, long>(values, target);
                break;
            case 4 when stored.Meaning == Meaning.Unsigned:
                Widen<uint, long>(values, target);
                break;
            case 4:
                Widen<int, long>(values, target);
                break;
            case 8:
                MemoryMarshal.Cast<byte, long>(values).CopyTo(target);
                break;
            default:
                // INT96: nanoseconds of the day, then the Julian day. Spark lets the sum wrap around, and so must we.
                for (var i = 0; i < target.Length; i++, values = values[12..])
                {
                    var days = BinaryPrimitives.ReadInt32LittleEndian(values[8..]) - JulianDayOf1970;
                    target[i] = (days * TimeSpan.MicrosecondsPerDay) + NanosToMicros(BinaryPrimitives.ReadInt64LittleEndian(values));
                }

                break;
        }

        if (stored is not { Meaning: Meaning.Timestamp, Scale: not 6 })
            return;
        foreach (ref var value in target)
        {
            // DuckDB marks infinite timestamps with the largest values.
            value = stored.Scale == 9 ? NanosToMicros(value) : long.CreateSaturating((Int128)value * 1000);
        }
    }

    private void AppendInteger(ColumnVector target, long value)
    {
        if (target is FixedVector<Int128> wide)
            wide.Append(stored.Meaning == Meaning.Unsigned ? (ulong)value : (Int128)value);
        else
            ((BytesVector)target).Append(stored.Meaning == Meaning.TimeOfDay ? FormatTime(value) : FormatDecimal(value));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AppendByteArrays(ColumnVector target, ValueDecoder decoder, int count)
    {
        for (var i = 0; i < count; i++)
            AppendBytes(target, decoder.Read(1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AppendBytes(ColumnVector target, ReadOnlySpan<byte> value)
    {
        if (stored.Meaning == Meaning.AsStored && (target.Type.Kind == TypeKind.Binary || Utf8.IsValid(value)))
            ((BytesVector)target).Append(value);
        else
            AppendConverted(target, value);
    }

    private void AppendConverted(ColumnVector target, ReadOnlySpan<byte> value)
    {
        switch (target)
        {
            case FixedVector<long> narrow:
                narrow.Append(checked((long)ReadDecimal<Int128>(value)));
                break;
            case FixedVector<Int128> wide:
                wide.Append(ReadDecimal<Int128>(value));
                break;
            case FixedVector<double> floats:
                floats.Append((double)BinaryPrimitives.ReadHalfLittleEndian(value));
                break;
            case BytesVector text when stored.Meaning == Meaning.Uuid:
                Span<byte> uuid = stackalloc byte[36];
                new Guid(value, bigEndian: true).TryFormat(uuid, out _);
                text.Append(uuid);
                break;
            case BytesVector text when stored.Meaning == Meaning.Decimal:
                text.Append(FormatDecimal(new BigInteger(value, isBigEndian: true)));
                break;
            case BytesVector text:
                report(FindingKind.InvalidBytes);
                text.Append(System.Text.Encoding.UTF8.GetString(value));
                break;
        }
    }

    private string FormatDecimal(BigInteger unscaled)
    {
        var (whole, fraction) = BigInteger.DivRem(BigInteger.Abs(unscaled), BigInteger.Pow(10, stored.Scale));
        return string.Create(
            CultureInfo.InvariantCulture, $"{(unscaled < 0 ? "-" : "")}{whole}{(stored.Scale > 0 ? Fraction(fraction) : "")}");
    }

    private string FormatTime(long value)
    {
        var (seconds, fraction) = Math.DivRem(value, (long)Math.Pow(10, stored.Scale));
        var digits = fraction == 0 ? "" : Fraction(fraction).TrimEnd('0');
        return string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}{digits}");
    }

    private string Fraction(BigInteger digits) => "." + digits.ToString(CultureInfo.InvariantCulture).PadLeft(stored.Scale, '0');
}
