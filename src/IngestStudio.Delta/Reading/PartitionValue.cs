using System.Globalization;
using System.Numerics;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Folders;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Reads a partition value from the text that the log holds.</summary>
internal static class PartitionValue
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>A vector of one row.</summary>
    /// <param name="storedName">The column's name in the log.</param>
    public static ColumnVector Parse(LakeLocation table, AddFile file, Column column, string storedName)
    {
        var text = file.PartitionValues?.FirstOrDefault(value => value.Key.Equals(storedName, StringComparison.OrdinalIgnoreCase)).Value;

        // Some writers have put the folder's spelling in the log.
        if (text is not null && column.Type.Kind is not (TypeKind.Text or TypeKind.Binary))
            text = text == PartitionFolders.HiveNull ? null : Uri.UnescapeDataString(text);
        return TryParse(text is "" ? null : text, column.Type) ?? throw new DeltaException(
            table, $"the partition value '{text}' of {file.Path} is not a valid {column.Type} for column '{column.Name}'.");
    }

    /// <summary>A vector of one row, or null if the type does not hold this value exactly.</summary>
    public static ColumnVector? TryParse(string? text, DataType type)
    {
        var vector = ColumnVector.Create(type);
        try
        {
            Append(vector, text);
            return vector;
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return null;
        }
    }

    private static void Append(ColumnVector vector, string? text)
    {
        if (text is null)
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
        TypeKind.Date => Math.DivRem(SinceEpoch(text).Ticks, TimeSpan.TicksPerDay) is (var days, 0) ? days : throw new FormatException(),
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
