using System.Globalization;
using System.Text;
using IngestStudio.Formats.Text;
using IngestStudio.Lake;

namespace IngestStudio.Components.Doctor;

/// <summary>A character, or bytes that are none.</summary>
/// <param name="Style">Null for one that can be seen; otherwise <paramref name="Text"/> is its name.</param>
internal sealed record Glyph(long Offset, byte[] Bytes, string Text, string? Style);

/// <summary>A few kilobytes of a file, character by character. It needs no rows, so it works on any file.</summary>
internal sealed record RawPage(IReadOnlyList<Glyph> Glyphs, long Start, long End, RawPlace Place)
{
    public const int Size = 4096;
    public const string LineEnd = "end";
    public const int HexWidth = 16;

    private const int LeadIn = 320;
    private const int LongestCharacter = 4;

    public static RawPage Read(LakeFile file, string? encodingName, RawPlace place)
    {
        var encoding = TextEncoding.Named(encodingName ?? "utf-8");
        var decoder = encoding.Create();
        var unit = decoder.GetByteCount("a");
        var start = Math.Max(0, place.Offset >= file.Length ? file.Length - Size + HexWidth
            : place.IsMarked ? place.Offset - (place.IsHex ? LeadIn / 4 : LeadIn) : place.Offset);
        start -= start % (place.IsHex ? HexWidth : unit);
        var bytes = file.ReadRange(start, Size + LongestCharacter);

        // A page may begin within a character, whose rest is not invalid.
        var cut = encoding.IsUtf8 && start > 0 ? bytes.Take(LongestCharacter - 1).TakeWhile(part => part is >= 0x80 and < 0xC0).Count() : 0;
        var glyphs = cut == 0 ? [] : new List<Glyph> { new(start, bytes[..cut], "…", null) };
        var at = cut;
        for (; at < Math.Min(bytes.Length, Size); at += glyphs[^1].Bytes.Length)
            glyphs.Add(Decode(decoder, bytes.AsSpan(at), unit, start + at));
        return new RawPage(glyphs, start, start + at, place);
    }

    public IEnumerable<IReadOnlyList<Glyph>> Lines()
    {
        var line = new List<Glyph>();
        foreach (var glyph in Glyphs)
        {
            var isEnded = line is [.., { Style: LineEnd } last] && (last.Text, glyph.Text, glyph.Style) != ("CR", "LF", LineEnd);
            if (isEnded || (line.Count > 0 && IsMark(glyph.Offset)))
            {
                yield return line;
                line = [];
            }

            line.Add(glyph);
        }

        if (line.Count > 0)
            yield return line;
    }

    /// <summary>Joins ordinary characters, so that a page is a few elements and not thousands.</summary>
    public static IEnumerable<(string Text, string? Style)> Runs(IEnumerable<Glyph> glyphs)
    {
        var plain = new StringBuilder();
        foreach (var glyph in glyphs)
        {
            if (glyph.Style is null)
            {
                plain.Append(glyph.Text);
                continue;
            }

            yield return (plain.ToString(), null);
            yield return (glyph.Text, glyph.Style);
            plain.Clear();
        }

        yield return (plain.ToString(), null);
    }

    public IEnumerable<(long Offset, byte Value, Glyph Glyph)[]> HexLines() =>
        Glyphs.SelectMany(glyph => glyph.Bytes.Select((value, i) => (glyph.Offset + i, value, glyph))).Chunk(HexWidth);

    public bool IsMark(long offset) => Place.IsMarked && offset == Place.Offset && (offset > 0 || Place.IsHex);

    private static Glyph Decode(Encoding decoder, ReadOnlySpan<byte> bytes, int unit, long offset)
    {
        for (var length = unit; length <= Math.Min(LongestCharacter, bytes.Length); length += unit)
        {
            var text = decoder.GetString(bytes[..length]);
            if (text.Length == 0 || text.Contains(TextEncoding.InvalidMark, StringComparison.Ordinal))
                continue;
            var (shown, style) = Name(text);
            return new Glyph(offset, [.. bytes[..length]], shown, style);
        }

        var invalid = bytes[..Math.Min(unit, bytes.Length)];
        return new Glyph(offset, [.. invalid], Convert.ToHexString(invalid), "invalid");
    }

    private static (string Text, string? Style) Name(string text) => text[0] switch
    {
        '\r' => ("CR", LineEnd),
        '\n' => ("LF", LineEnd),
        '\t' => ("TAB", "control"),
        '\0' => ("NUL", "control"),
        '\uFEFF' => ("BOM", "control"),
        '\u00A0' => ("NBSP", "control"),
        not ' ' and var other when char.IsControl(other) || char.IsSeparator(other)
            || char.GetUnicodeCategory(other) == UnicodeCategory.Format =>
            ($"U+{(int)other:X4}", "control"),
        _ => (text, null),
    };
}
