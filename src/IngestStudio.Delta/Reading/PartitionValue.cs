using System.Globalization;
using System.Numerics;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Reads a partition value from the text that the log holds.</summary>
internal static class PartitionValue
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>A vector of one row.</summary>
    public static ColumnVector Parse(LakeLocation table, AddFile file, Column column)
    {
        var text = file.PartitionValues?.FirstOrDefault(value => value.Key.Equals(column.Name, StringComparison.OrdinalIgnoreCase)).Value;
        var vector = ColumnVector.Create(column.Type);
        try
        {
            Append(vector, text);
            return vector;
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            throw new DeltaException(
                table, $"the partition value '{text}' of {file.Path} is not a valid {column.Type} for column '{column.Name}'.", error);
        }
    }

    private static void Append(ColumnVector vector, string? text)
    {
        if (string.IsNullOrEmpty(text))
            vector.AppendNull();
        else if (vector is BytesVector bytes)
            bytes.Append(text);
        else if (vector is FixedVector<double> floats)
            floats.Append(ParseFloat(text.EndsWith("inf", StringComparison.Ordinal) ? text + "inity" : text, vector.Type));
        else if (vector is FixedVector<Int128> decimals)
            decimals.Append((Int128)ParseDecimal(text, vector.Type));
        else if (vector is FixedVector<long> longs)
            longs.Append(ParseLong(text, vector.Type));
        else
            throw new FormatException();
    }

    private static double ParseFloat(string text, DataType type) =>
        type.Kind == TypeKind.Float ? float.Parse(text, Invariant) : double.Parse(text, Invariant);

    private static long ParseLong(string text, DataType type) => type.Kind switch
    {
        TypeKind.Boolean => bool.Parse(text) ? 1 : 0,
        TypeKind.Decimal => (long)ParseDecimal(text, type),
        TypeKind.Date => SinceEpoch(text).Ticks / TimeSpan.TicksPerDay,
        TypeKind.Timestamp or TypeKind.TimestampNtz => SinceEpoch(text).Ticks / TimeSpan.TicksPerMicrosecond,
        _ => long.Parse(text, Invariant),
    };

    // The log does not record the writer's time zone, so a value without one counts as UTC.
    private static TimeSpan SinceEpoch(string text) =>
        DateTimeOffset.Parse(text, Invariant, DateTimeStyles.AssumeUniversal) - DateTimeOffset.UnixEpoch;

    /// <summary>Shifts the exponent by the scale, which also takes Java's <c>1E-8</c>. Digits that would be lost overflow.</summary>
    private static BigInteger ParseDecimal(string text, DataType type)
    {
        var parts = text.Split(['e', 'E'], 2);
        var exponent = (parts.Length > 1 ? sbyte.Parse(parts[1], Invariant) : 0) + type.Scale;
        return BigInteger.Parse(string.Create(Invariant, $"{parts[0]}E{exponent}"), NumberStyles.Float, Invariant);
    }
}
