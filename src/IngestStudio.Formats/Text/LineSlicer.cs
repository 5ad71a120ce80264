using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Text;

/// <summary>Cuts text into slices just after row terminators. A cut inside a quoted field is found out and redone by the scan.</summary>
internal static class LineSlicer
{
    private const int SearchBytes = 64 << 10;

    public static IEnumerable<Slice> Plan(FileContent content, TextEncoding encoding, string terminator, long sliceBytes)
    {
        var (length, start) = (content.StoredBytes, 0L);
        if (content.IsSeekable && sliceBytes < length)
        {
            var codec = encoding.Create();
            var (mark, unit, lineFeed) = (codec.GetBytes(terminator), codec.GetByteCount("\n"), codec.GetBytes("\n"));
            for (var target = sliceBytes; target < length - (sliceBytes / 8); target = Math.Max(target, start) + sliceBytes)
            {
                var from = target - (target % unit);
                var text = content.Read(from, SearchBytes);
                var cut = EndOfFirst(text, mark, unit);
                if (cut < 0 || from + cut <= start)
                    continue;
                cut += terminator == "\r" && text.AsSpan(cut).StartsWith(lineFeed) ? unit : 0;
                if (from + cut >= length)
                    break;
                yield return new Slice(0, start, from + cut, from + cut - start);
                start = from + cut;
            }
        }

        yield return new Slice(0, start, long.MaxValue, length - start);
    }

    private static int EndOfFirst(ReadOnlySpan<byte> text, ReadOnlySpan<byte> mark, int unit)
    {
        for (var from = 0; text[from..].IndexOf(mark) is >= 0 and var found; from += found + 1)
        {
            if ((from + found) % unit == 0)
                return from + found + mark.Length;
        }

        return -1;
    }
}
