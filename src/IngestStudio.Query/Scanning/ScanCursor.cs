using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Query.Native;

namespace IngestStudio.Query.Scanning;

/// <summary>One thread's place in a scan.</summary>
internal sealed class ScanCursor : IDisposable
{
    private static readonly int ChunkRows = (int)Duck.VectorSize();

    private SliceReader? _reader;
    private ColumnBatch? _batch;
    private int _row;

    /// <summary>Copies the next rows into the chunk and gives their number; 0 at the end.</summary>
    public int Fill(TableScan scan, nint chunk)
    {
        while (_batch is null || _row == _batch.RowCount)
        {
            _reader ??= scan.NextSlice();
            if (_reader is null)
                return 0;
            scan.Cancellation.ThrowIfCancellationRequested();
            _batch = _reader.Next();
            _row = 0;
            if (_batch is null)
            {
                Dispose();
                scan.EndSlice();
            }
        }

        var count = Math.Min(ChunkRows, _batch.RowCount - _row);
        for (var i = 0; i < scan.Columns.Length; i++)
        {
            if (scan.Columns[i] < 0)
                continue;
            var (source, target) = (_batch.Vectors[scan.Columns[i]], Duck.DataChunkGetVector(chunk, i));
            if (!ConstantVectors.TryWrite(source, _row, count, target))
                VectorWriter.Write(source, _row, count, target);
        }

        _row += count;
        return count;
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _reader = null;
    }
}
