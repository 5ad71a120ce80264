using System.Buffers;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>An array from the shared pool that grows on demand.</summary>
internal sealed class PooledBytes : IDisposable
{
    public byte[] Array { get; private set; } = [];

    /// <summary>Makes room, and puts <paramref name="keep"/>, which may lie in the old array, at the start.</summary>
    public byte[] Reserve(int length, ReadOnlySpan<byte> keep = default)
    {
        var array = length <= Array.Length ? Array : ArrayPool<byte>.Shared.Rent(length);
        keep.CopyTo(array);
        if (array != Array)
            Dispose();
        return Array = array;
    }

    public void Dispose()
    {
        if (Array.Length > 0)
            ArrayPool<byte>.Shared.Return(Array);
        Array = [];
    }
}
