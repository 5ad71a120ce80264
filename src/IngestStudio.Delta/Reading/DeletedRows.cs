using System.Buffers.Binary;
using System.IO.Hashing;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Finds and checks the bytes of a data file's deletion vector.</summary>
internal static class DeletedRows
{
    private const string Z85Digits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";
    private const int UuidDigits = 20;

    /// <summary>Null if the file has no deletion vector.</summary>
    public static RowBitmap? Of(LakeLocation table, AddFile file)
    {
        if (file.DeletionVector is not { } vector)
            return null;
        try
        {
            var rows = new RowBitmap(UriOf(table, vector) is { } uri ? ReadStored(table, uri, vector) : DecodeZ85(vector.PathOrInlineDv));
            return rows.Count == vector.Cardinality
                ? rows
                : throw new InvalidDataException($"It holds {rows.Count} rows, but the log says {vector.Cardinality}.");
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or ArgumentException or OverflowException)
        {
            throw new DeltaException(table, $"the deletion vector of {file.Path} cannot be read. {error.Message}", error);
        }
    }

    /// <summary>The vector's file as the log would name it, or null if the vector is inline.</summary>
    public static string? UriOf(LakeLocation table, DeletionVector vector) => (vector.StorageType, vector.PathOrInlineDv) switch
    {
        ("i", _) => null,
        ("p", var uri) => uri,
        ("u", { Length: >= UuidDigits } text) when text[^UuidDigits..].All(Z85Digits.Contains) =>
            $"{text[..^UuidDigits]}/deletion_vector_{new Guid(DecodeZ85(text[^UuidDigits..]), bigEndian: true)}.bin".TrimStart('/'),
        _ => throw new DeltaException(table, $"the log names a deletion vector in an unknown way: {vector.UniqueId()}"),
    };

    /// <summary>In its file, a vector stands between its length and its checksum.</summary>
    private static byte[] ReadStored(LakeLocation table, string uri, DeletionVector vector)
    {
        var file = LogPaths.Find(table, uri) ?? throw new InvalidDataException($"{uri} is gone.");
        var frame = file.ReadRange(vector.Offset ?? 1, checked(vector.SizeInBytes + 8));
        return frame.Length == vector.SizeInBytes + 8 && BinaryPrimitives.ReadInt32BigEndian(frame) == vector.SizeInBytes
            && BinaryPrimitives.ReadUInt32BigEndian(frame.AsSpan(^4)) == Crc32.HashToUInt32(frame.AsSpan(4..^4))
            ? frame[4..^4]
            : throw new InvalidDataException($"Its length or checksum in {uri} is wrong.");
    }

    private static byte[] DecodeZ85(string text)
    {
        if (text.Length % 5 != 0 || !text.All(Z85Digits.Contains))
            throw new InvalidDataException("It is not valid Z85.");
        var bytes = new byte[text.Length / 5 * 4];
        foreach (var (i, digits) in text.Chunk(5).Index())
        {
            var word = digits.Aggregate(0u, (sum, c) => (sum * 85) + (uint)Z85Digits.IndexOf(c));
            BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(4 * i), word);
        }

        return bytes;
    }
}
