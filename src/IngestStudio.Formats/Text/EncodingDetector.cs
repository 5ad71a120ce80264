using System.Buffers;
using System.Text;

namespace IngestStudio.Formats.Text;

/// <summary>Tells a file's encoding from its mark, its zero bytes, or whether it is valid UTF-8.</summary>
internal static class EncodingDetector
{
    private const int EvidenceBytes = 64 << 10;

    public static TextEncoding Detect(ReadOnlySpan<byte> head, bool isWholeFile, string? chosen)
    {
        var marked = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => new TextEncoding(TextEncoding.Utf8, 3),
            [0xFF, 0xFE, 0, 0, ..] => new TextEncoding(TextEncoding.Utf32, 4),
            [0, 0, 0xFE, 0xFF, ..] => new TextEncoding(TextEncoding.Utf32BigEndian, 4),
            [0xFF, 0xFE, ..] => new TextEncoding(TextEncoding.Utf16, 2),
            [0xFE, 0xFF, ..] => new TextEncoding(TextEncoding.Utf16BigEndian, 2),
            _ => null,
        };
        if (chosen is not null)
        {
            // "utf-16" names both byte orders; the mark says which.
            var named = TextEncoding.Named(chosen);
            return marked is not null && (marked.CodePage == named.CodePage || (marked.CodePage, named.CodePage) is (1201, 1200))
                ? marked
                : named;
        }

        return marked ?? DetectWide(head[..Math.Min(head.Length, 8192)]) ?? DetectNarrow(head, isWholeFile);
    }

    /// <summary>For a file whose start is plain ASCII: decides by the other bytes, wherever they are.</summary>
    public static TextEncoding DetectLate(FileContent content, CancellationToken cancellation)
    {
        const int Context = 24;
        using var stream = content.OpenAt(0);
        var (buffer, evidence) = (new byte[1 << 20], new ArrayBufferWriter<byte>());
        int length;
        while (evidence.WrittenCount < EvidenceBytes && (length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var rest = buffer.AsSpan(0, length);
            while (evidence.WrittenCount < EvidenceBytes && rest.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var odd)
            {
                var end = rest[odd..].IndexOf((byte)'\n') is >= 0 and var lineEnd ? odd + lineEnd + 1 : rest.Length;
                evidence.Write(rest[Math.Max(0, odd - Context)..end]);
                rest = rest[end..];
            }
        }

        return DetectNarrow(evidence.WrittenSpan, isWholeFile: true);
    }

    private static TextEncoding? DetectWide(ReadOnlySpan<byte> head)
    {
        // Digits, delimiters and line ends put a zero in the same byte of their code unit, in any script.
        Span<int> zeros = stackalloc int[4];
        for (var i = 0; i < head.Length; i++)
            zeros[i % 4] += head[i] == 0 ? 1 : 0;
        var (even, odd, units) = (zeros[0] + zeros[2], zeros[1] + zeros[3], head.Length / 4);
        if (units > 0 && zeros[2] >= units * 0.9 && zeros[3] >= units && zeros[0] < units * 0.1)
            return new TextEncoding(TextEncoding.Utf32);
        if (units > 0 && zeros[1] >= units * 0.9 && zeros[0] >= units && zeros[3] < units * 0.1)
            return new TextEncoding(TextEncoding.Utf32BigEndian);
        if (Math.Max(even, odd) < Math.Max(2, head.Length / 25) || Math.Min(even, odd) * 4 > Math.Max(even, odd))
            return null;
        return new TextEncoding(odd > even ? TextEncoding.Utf16 : TextEncoding.Utf16BigEndian);
    }

    private static TextEncoding DetectNarrow(ReadOnlySpan<byte> text, bool isWholeFile)
    {
        var (valid, invalid) = (0, 0);
        for (var rest = text; rest.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var odd;)
        {
            var status = Rune.DecodeFromUtf8(rest[odd..], out _, out var length);
            valid += status == OperationStatus.Done ? 1 : 0;
            invalid += status == OperationStatus.InvalidData || (status == OperationStatus.NeedMoreData && isWholeFile) ? 1 : 0;
            rest = rest[(odd + length)..];
        }

        // Legacy text is valid UTF-8 only by rare accident, so a fair share of valid sequences means damaged UTF-8.
        if (invalid > valid)
        {
            return CodePageGuesser.Guess(text[Math.Max(0, text.IndexOfAnyExceptInRange((byte)0, (byte)127) - 64)..] is var from
                && from.Length > EvidenceBytes ? from[..EvidenceBytes] : from);
        }

        return new TextEncoding(TextEncoding.Utf8) { Certainty = valid == 0 && !isWholeFile ? Certainty.Open : Certainty.Known };
    }
}
