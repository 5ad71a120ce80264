using IngestStudio.Formats.Columns;

namespace IngestStudio.Query.Native;

/// <summary>
/// Hands DuckDB a run of equal values as one, which it then filters, hashes and groups once. Partition columns and sorted
/// keys are mostly such runs.
/// </summary>
internal static unsafe class ConstantVectors
{
    private const int ShortestRun = 256;

    /// <summary>False, with the vector untouched, if the rows differ.</summary>
    public static bool TryWrite(ColumnVector source, int start, int count, nint target)
    {
        var value = count < ShortestRun || source.NullCount > 0 ? 0 : source switch
        {
            FixedVector<long> numbers => Shared(numbers.Values.Slice(start, count), source.Type.Kind),
            BytesVector { Type.Kind: TypeKind.Text } texts => Shared(texts, start, count),
            _ => 0,
        };
        if (value == 0)
            return false;
        Duck.VectorReferenceValue(target, value);
        Duck.DestroyValue(ref value);
        return true;
    }

    private static nint Shared(ReadOnlySpan<long> values, TypeKind kind) => !values[1..].SequenceEqual(values[..^1]) ? 0 : kind switch
    {
        TypeKind.Long => Duck.CreateInt64(values[0]),
        TypeKind.Integer => Duck.CreateInt32((int)values[0]),
        TypeKind.Date => Duck.CreateDate((int)values[0]),
        _ => 0,
    };

    private static nint Shared(BytesVector texts, int start, int count)
    {
        var first = texts[start];
        if (first.IsEmpty)
            return 0;
        for (var row = start + count - 1; row > start; row--)
        {
            if (!texts[row].SequenceEqual(first))
                return 0;
        }

        fixed (byte* bytes = first)
            return Duck.CreateVarcharLength(bytes, first.Length);
    }
}
