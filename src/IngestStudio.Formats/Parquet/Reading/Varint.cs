namespace IngestStudio.Formats.ParquetFiles.Reading;

internal static class Varint
{
    public const int MaxBytes = 10;

    public static ulong Read(ReadOnlySpan<byte> bytes, out int length)
    {
        var value = 0UL;
        for (length = 0; length < Math.Min(bytes.Length, MaxBytes);)
        {
            value |= (ulong)(bytes[length] & 0x7F) << (7 * length);
            if (bytes[length++] < 0x80)
                return value;
        }

        throw new EndOfStreamException("A number has no end.");
    }

    public static long ToSigned(ulong zigzag) => (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
}
