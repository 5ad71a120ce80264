namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>A moving view of a file that fetches only the bytes it does not hold yet.</summary>
internal sealed class FileWindow(Stream file, int readAhead) : IDisposable
{
    private readonly PooledBytes _bytes = new();
    private long _start;
    private int _length;

    /// <summary>Reading ahead stops here.</summary>
    public long Horizon { get; set; }

    public long FileLength { get; } = file.Length;

    /// <summary>Valid until the next call.</summary>
    public ArraySegment<byte> Read(long offset, int length)
    {
        Damage.Require(offset >= 0 && length >= 0 && offset <= FileLength - length, "A page lies outside the file.");
        if (offset < _start || offset + length > _start + _length)
        {
            var held = offset >= _start && offset < _start + _length ? _bytes.Array.AsSpan((int)(offset - _start).._length) : [];
            _length = (int)Math.Max(length, Math.Min(readAhead, Math.Min(Horizon, FileLength) - offset));
            _start = offset;
            file.Position = offset + held.Length;
            file.ReadExactly(_bytes.Reserve(_length, held).AsSpan(held.Length.._length));
        }

        return new ArraySegment<byte>(_bytes.Array, (int)(offset - _start), length);
    }

    public void Dispose() => _bytes.Dispose();
}
