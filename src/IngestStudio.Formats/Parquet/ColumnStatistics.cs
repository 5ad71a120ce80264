using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.ParquetFiles;

/// <summary>What is known about the values of one leaf column. At most one of the ranges is set.</summary>
internal sealed record ColumnStatistics(IReadOnlyList<string> Path, DataType Type, bool IsRepeated, long NullCount)
{
    /// <summary>For every type that is held as an integer.</summary>
    public (Int128 Min, Int128 Max)? Integers { get; init; }

    /// <summary>Both ends are NaN once any value is.</summary>
    public (double Min, double Max)? Floats { get; init; }

    /// <summary>In the order of unsigned bytes.</summary>
    public (byte[] Min, byte[] Max)? Bytes { get; init; }

    public ColumnStatistics Merge(ColumnStatistics other) => this with
    {
        NullCount = NullCount + other.NullCount,
        Integers = Widen(Integers, other.Integers, Int128.Min, Int128.Max),
        Floats = Widen(Floats, other.Floats, Math.Min, Math.Max),
        Bytes = Widen(Bytes, other.Bytes, (a, b) => a.SequenceCompareTo(b) <= 0 ? a : b, (a, b) => a.SequenceCompareTo(b) >= 0 ? a : b),
    };

    private static (T, T)? Widen<T>((T Min, T Max)? first, (T Min, T Max)? second, Func<T, T, T> min, Func<T, T, T> max) =>
        first is { } a && second is { } b ? (min(a.Min, b.Min), max(a.Max, b.Max)) : first ?? second;
}
