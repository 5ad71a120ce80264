using System.Globalization;
using System.Text;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Text;

/// <summary>A file's encoding and the length of its byte order mark.</summary>
internal sealed record TextEncoding(int CodePage, int MarkLength = 0)
{
    public const int Utf8 = 65001;
    public const int Utf16 = 1200;
    public const int Utf16BigEndian = 1201;
    public const int Utf32 = 12000;
    public const int Utf32BigEndian = 12001;

    /// <summary>Stands for bytes that the encoding does not allow. A noncharacter, so that no real text holds it.</summary>
    public const string InvalidMark = "\uFDD0";

    static TextEncoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public bool IsUtf8 => CodePage == Utf8;

    public string Name => IsUtf8 ? "utf-8" : Create().WebName.ToLowerInvariant() is var name && name == "utf-16" ? "utf-16le" : name;

    public Certainty Certainty { get; init; }

    public IReadOnlyList<string> RunnersUp { get; init; } = [];

    /// <exception cref="OptionException">No encoding has this name.</exception>
    public static TextEncoding Named(string name)
    {
        var plain = name.Trim().ToLowerInvariant().Replace('_', '-') switch
        {
            "utf8" or "utf-8-sig" or "utf-8-bom" => "utf-8",
            "utf16" or "utf16le" or "utf-16-le" => "utf-16",
            "utf16be" or "utf-16-be" => "utf-16be",
            "latin-1" => "latin1",
            "ansi" => "windows-1252",
            var other => other.StartsWith("cp", StringComparison.Ordinal) && other.Length > 2 ? other[2..] : other,
        };
        try
        {
            var encoding = int.TryParse(plain, CultureInfo.InvariantCulture, out var page)
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(plain);
            return new TextEncoding(encoding.CodePage);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new OptionException($"'{name}' is not a known encoding. Examples: utf-8, utf-16le, windows-1252, shift_jis.");
        }
    }

    public IEnumerable<Finding> Remarks(string file) => Certainty == Certainty.Guessed
        ? [new Finding(FindingKind.GuessedEncoding, FindingEffect.Noted, file,
            $"The file is not UTF-8. It is read as {Name}, which fits its letters best.")]
        : [];

    public Encoding Create() =>
        Encoding.GetEncoding(CodePage, EncoderFallback.ReplacementFallback, new DecoderReplacementFallback(InvalidMark));

    /// <summary>The start of a file as UTF-8, without its mark.</summary>
    public ReadOnlyMemory<byte> ToUtf8(byte[] head) =>
        IsUtf8 ? head.AsMemory(MarkLength) : Encoding.Convert(Create(), Encoding.UTF8, head, MarkLength, head.Length - MarkLength);
}

internal enum Certainty
{
    /// <summary>Chosen, marked, or proved by the bytes.</summary>
    Known,

    /// <summary>Only ASCII so far: a later byte may show a code page.</summary>
    Open,

    /// <summary>A legacy code page, told by which letters it gives.</summary>
    Guessed,
}
