using System.Buffers.Binary;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles.Writing;
using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles;

/// <summary>Writes batches as one Parquet file. The stream need not seek, and stays open.</summary>
internal sealed class ParquetFileWriter
{
    private const int GroupRows = 1 << 17;
    private const int GroupBytes = 32 << 20;

    private readonly ParquetOutput _output;
    private readonly Schema _schema;
    private readonly FileMetaData _footer;
    private readonly ColumnBatch _waiting;
    private readonly List<ColumnStatistics> _statistics = [];

    /// <exception cref="WriteException">Parquet cannot hold the schema.</exception>
    public ParquetFileWriter(Stream stream, Schema schema)
    {
        (_output, _schema, _waiting) = (new ParquetOutput(stream), schema, new ColumnBatch(schema));
        _footer = new FileMetaData
        {
            Version = 1,
            Schema = SchemaElements.Of(schema),
            CreatedBy = $"IngestStudio version {typeof(ParquetFileWriter).Assembly.GetName().Version?.ToString(3)} (build release)",
        };
        _footer.ColumnOrders =
            [.. _footer.Schema.Where(element => element.Type is not null).Select(_ => new ColumnOrder { TYPEORDER = new() })];
        _output.Write("PAR1"u8);
    }

    public long BytesWritten => _output.Position;

    public long RowCount => _footer.NumRows + _waiting.RowCount;

    /// <summary>One entry per leaf column, in schema order, covering the row groups written so far.</summary>
    public IReadOnlyList<ColumnStatistics> Statistics => _statistics;

    /// <summary>Columns are matched by position. The batch is not kept: small ones are copied until they fill a row group.</summary>
    /// <exception cref="WriteException">A column that is not nullable holds a null.</exception>
    public void Write(ColumnBatch batch)
    {
        if (batch.RowCount >= GroupRows / 2 || batch.ByteSize >= GroupBytes / 2)
        {
            WriteRowGroup(batch);
            return;
        }

        VectorCopy.Append(_waiting, batch);
        if (_waiting.RowCount >= GroupRows || _waiting.ByteSize >= GroupBytes)
            FlushWaiting();
    }

    /// <summary>Writes the batch at once, whatever its size, for callers that do their own buffering.</summary>
    public void WriteRowGroup(ColumnBatch batch)
    {
        FlushWaiting();
        Encode(batch);
    }

    public void Finish()
    {
        FlushWaiting();
        Span<byte> length = stackalloc byte[4];
        BinaryPrimitives.WriteInt32LittleEndian(length, _output.Write(_footer));
        _output.Write(length);
        _output.Write("PAR1"u8);
    }

    private void FlushWaiting()
    {
        Encode(_waiting);
        _waiting.Truncate(0);
    }

    private void Encode(ColumnBatch batch)
    {
        if (batch.RowCount == 0)
            return;
        var group = new RowGroup { NumRows = batch.RowCount, FileOffset = _output.Position };
        foreach (var leaf in _schema.SelectMany((column, i) => Shredder.Leaves(column, batch.Vectors[i], batch.RowCount)))
        {
            var (chunk, statistics) = ChunkWriter.Write(_output, leaf);
            if (_statistics.Count > group.Columns.Count)
                _statistics[group.Columns.Count] = _statistics[group.Columns.Count].Merge(statistics);
            else
                _statistics.Add(statistics);
            group.Columns.Add(new ColumnChunk { MetaData = chunk });
            group.TotalByteSize += chunk.TotalUncompressedSize;
        }

        group.TotalCompressedSize = _output.Position - group.FileOffset;
        _footer.RowGroups.Add(group);
        _footer.NumRows += batch.RowCount;
    }
}
