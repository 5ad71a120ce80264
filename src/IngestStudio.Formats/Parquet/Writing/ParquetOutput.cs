using System.Buffers;
using System.Runtime.CompilerServices;
using Parquet.Meta;
using Snappier;

namespace IngestStudio.Formats.ParquetFiles.Writing;

/// <summary>Puts pages and metadata on a stream and counts the bytes.</summary>
internal sealed class ParquetOutput(Stream stream)
{
    // Parquet.Net makes its metadata classes public but not their serializer. The package version is pinned.
    private const string ThriftWriter = "Parquet.Meta.Proto.ThriftCompactProtocolWriter, Parquet";

    public long Position { get; private set; }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        stream.Write(bytes);
        Position += bytes.Length;
    }

    /// <summary>Returns the footer's length.</summary>
    public int Write(FileMetaData footer) => WriteThrift(writer => Serialize(footer, writer));

    /// <summary>Compresses and writes a page, and adds its size to the chunk's.</summary>
    public void Write(PageHeader header, ReadOnlySpan<byte> body, ColumnMetaData chunk)
    {
        var compressed = ArrayPool<byte>.Shared.Rent(Snappy.GetMaxCompressedLength(body.Length));
        (header.UncompressedPageSize, header.CompressedPageSize) = (body.Length, Snappy.Compress(body, compressed));
        var headerLength = WriteThrift(writer => Serialize(header, writer));
        Write(compressed.AsSpan(0, header.CompressedPageSize));
        ArrayPool<byte>.Shared.Return(compressed);
        chunk.TotalCompressedSize += headerLength + header.CompressedPageSize;
        chunk.TotalUncompressedSize += headerLength + header.UncompressedPageSize;
    }

    private int WriteThrift(Action<object> serialize)
    {
        using var buffer = new MemoryStream();
        serialize(CreateThriftWriter(buffer));
        Write(buffer.GetBuffer().AsSpan(0, (int)buffer.Length));
        return (int)buffer.Length;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ThriftWriter)]
    private static extern object CreateThriftWriter(Stream output);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
    private static extern void Serialize(FileMetaData footer, [UnsafeAccessorType(ThriftWriter)] object writer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
    private static extern void Serialize(PageHeader header, [UnsafeAccessorType(ThriftWriter)] object writer);
}
