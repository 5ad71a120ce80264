using IngestStudio.Formats.Reading;

namespace IngestStudio.Components.Previews;

/// <summary>Names the characters of a dialect, many of which cannot be seen.</summary>
internal static class SettingText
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
        _ => Marks.Spell(characters),
    };
}
