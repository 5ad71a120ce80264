using System.IO.Hashing;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Archives;

/// <summary>Reads from a decoder, and turns any damage into an error that names the file. A cut-off archive never just ends.</summary>
internal sealed class UnpackingStream : ForwardStream
{
    private readonly Stream _stored;
    private readonly Unpacked _unpacked;
    private readonly string _name;
    private readonly string _compression;
    private readonly Crc32 _checksum = new();

    private UnpackingStream(Stream stored, Unpacked unpacked, string name, string compression) =>
        (_stored, _unpacked, _name, _compression) = (stored, unpacked, name, compression);

    public long StoredBytesRead { get; private set; }

    public static UnpackingStream Open(LakeFile file, string name, string compression, Func<Stream, Unpacked> unpack, long offset)
    {
        var stored = new BufferedStream(file.OpenRead(), 1 << 16);
        try
        {
            var stream = new UnpackingStream(stored, unpack(stored), name, compression);
            stream.Skip(offset);
            return stream;
        }
        catch (Exception error)
        {
            stored.Dispose();
            if (IsDamage(error))
                throw Damaged(name, compression, error);
            throw;
        }
    }

    public static bool IsDamage(Exception error) =>
        error is InvalidDataException or EndOfStreamException or ZstdSharp.ZstdException or NotSupportedException
            or ArgumentOutOfRangeException;

    public static ReadException Damaged(string name, string compression, Exception? cause) =>
        ReadException.Unreadable(
            name, $"The {compression} data is cut off or damaged, so none of it is used. {cause?.Message}".TrimEnd(), cause);

    public override int Read(Span<byte> buffer)
    {
        try
        {
            var before = _stored.Position;
            var count = _unpacked.Stream.Read(buffer);

            // A zip entry's first read jumps to its start, which is no progress.
            StoredBytesRead += Math.Clamp(_stored.Position - before, 0, buffer.Length + (128 << 10));
            if (_unpacked.Crc32 is not { } expected)
                return count;
            _checksum.Append(buffer[..count]);
            return count > 0 || buffer.IsEmpty || _checksum.GetCurrentHashAsUInt32() == expected
                ? count
                : throw new InvalidDataException("Its checksum is wrong.");
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(_name, _compression, error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _unpacked.Stream.Dispose();
        _stored.Dispose();
        base.Dispose(disposing);
    }
}
