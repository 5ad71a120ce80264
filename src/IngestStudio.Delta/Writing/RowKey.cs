using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Delta;

/// <summary>Encodes some columns of a row so that equal values, and nulls, give equal keys. For one thread.</summary>
internal sealed class RowKey(IReadOnlyList<int> positions)
{
    private readonly ArrayBufferWriter<byte> _key = new();
    private readonly ArrayBufferWriter<byte> _nested = new();

    /// <summary>The raw values, each after its length, viewed as characters so that a lookup allocates nothing.</summary>
    public ReadOnlySpan<char> Of(ColumnVector[] vectors, int row)
    {
        _key.ResetWrittenCount();
        for (var i = 0; i < positions.Count; i++)
        {
            var vector = vectors[positions[i]];
            var value = vector.IsNull(row) ? [] : vector.Type.IsNested ? JsonOf(vector, row) : ValueBytes.Of(vector, row);
            MemoryMarshal.Write(_key.GetSpan(4), vector.IsNull(row) ? -1 : value.Length);
            _key.Advance(4);
            _key.Write(value);
        }

        // Fills the last character; after an even number of bytes the cast drops it.
        _key.Write<byte>([0]);
        return MemoryMarshal.Cast<byte, char>(_key.WrittenSpan);
    }

    public ulong HashOf(ColumnVector[] vectors, int row) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(Of(vectors, row)));

    private ReadOnlySpan<byte> JsonOf(ColumnVector nested, int row)
    {
        _nested.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(_nested))
            ValueText.WriteJson(json, nested, row);
        return _nested.WrittenSpan;
    }
}
