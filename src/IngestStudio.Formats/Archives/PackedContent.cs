using System.IO.Compression;
using IngestStudio.Formats.Text;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Archives;

/// <summary>What a gzip or zstd file, or one entry of a zip file, unpacks to. It can only be read from its start.</summary>
internal sealed class PackedContent : FileContent
{
    private readonly Func<Stream, Unpacked> _unpack;

    private PackedContent(LakeFile file, string compression, string name, long storedBytes, Func<Stream, Unpacked> unpack)
        : base(file) => (Compression, Name, StoredBytes, _unpack) = (compression, name, storedBytes, unpack);

    public override string Compression { get; }

    public override string Name { get; }

    public override long StoredBytes { get; }

    public override bool IsSeekable => false;

    public static PackedContent Gzip(LakeFile file) =>
        new(file, "gzip", file.ToString(), file.Length, stored => new Unpacked(new GZipStream(stored, CompressionMode.Decompress)));

    public static PackedContent Zstd(LakeFile file) =>
        new(file, "zstd", file.ToString(), file.Length, stored =>
            new Unpacked(new ZstdSharp.DecompressionStream(stored, checkEndOfStream: true)));

    public static PackedContent ZipEntry(LakeFile file, ZipArchiveEntry entry, int index, bool isOnlyEntry) =>
        new(file, "zip", isOnlyEntry ? file.ToString() : $"{file}/{entry.FullName}", isOnlyEntry
            ? file.Length : entry.CompressedLength, stored =>
        {
            var own = new ZipArchive(stored).Entries[index];
            return new Unpacked(own.Open(), own.Crc32);
        });

    public override Stream OpenAt(long offset) => UnpackingStream.Open(File, Name, Compression, _unpack, offset);

    public override long StoredPosition(Stream stream) => Math.Min(StoredBytes, ((UnpackingStream)stream).StoredBytesRead);
}

/// <param name="Crc32">The checksum to verify, where the decoder does not do that itself.</param>
internal sealed record Unpacked(Stream Stream, uint? Crc32 = null);
