namespace IngestStudio.Formats.Columns;

internal static class ValueOrder
{
    /// <summary>Compares two values of one type that are neither null nor nested. Text is ordered by its UTF-8 bytes.</summary>
    public static int Compare(ColumnVector vector, int row, ColumnVector other, int otherRow) => vector switch
    {
        BytesVector bytes => bytes[row].SequenceCompareTo(((BytesVector)other)[otherRow]),
        FixedVector<long> values => values[row].CompareTo(((FixedVector<long>)other)[otherRow]),
        FixedVector<double> values => values[row].CompareTo(((FixedVector<double>)other)[otherRow]),
        _ => ((FixedVector<Int128>)vector)[row].CompareTo(((FixedVector<Int128>)other)[otherRow]),
    };
}
