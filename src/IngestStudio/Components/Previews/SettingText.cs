using System.Globalization;
using System.Text.RegularExpressions;

namespace IngestStudio.Components.Previews;

/// <summary>Names the characters of a dialect, many of which cannot be seen or typed.</summary>
internal static partial class SettingText
{
    public static string Name(string characters) => characters switch
    {
        "" => "None",
        "," => "Comma",
        ";" => "Semicolon",
        "." => "Dot",
        "|" => "Pipe",
        " " => "Space",
        "\t" => "Tab",
        "\"" => "Double",
        "'" => "Single",
        "\\" => "Backslash",
        "\n" => "LF",
        "\r\n" => "CRLF",
        "\r" => "CR",
        _ => string.Concat(characters.Select(letter => char.IsControl(letter) ? $@"\x{(int)letter:X2}" : letter.ToString())),
    };

    /// <summary>Turns <c>\t</c>, <c>\r</c>, <c>\n</c> and <c>\x1F</c> into characters. All else stands for itself.</summary>
    public static string Parse(string typed) => Escape().Replace(typed, found => found.Value[1] switch
    {
        't' => "\t",
        'r' => "\r",
        'n' => "\n",
        _ => ((char)int.Parse(found.ValueSpan[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString(),
    });

    [GeneratedRegex(@"\\([trn]|x[0-9a-fA-F]{2})")]
    private static partial Regex Escape();
}
