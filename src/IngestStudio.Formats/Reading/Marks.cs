using System.Globalization;
using System.Text.RegularExpressions;

namespace IngestStudio.Formats.Reading;

/// <summary>How people type and see delimiters and terminators that are invisible.</summary>
internal static partial class Marks
{
    /// <summary>
    /// Understands <c>\t</c>, <c>\r</c>, <c>\n</c>, <c>\xNN</c>, <c>\uNNNN</c>, <c>\\</c>, <c>0x0D0A</c> and <c>tab</c>. Any other
    /// backslash is itself.
    /// </summary>
    public static string? Parse(string? typed) => typed switch
    {
        null => null,
        "tab" or "TAB" => "\t",
        _ when Hex().IsMatch(typed) => string.Concat(Convert.FromHexString(typed[2..]).Select(code => (char)code)),
        _ => Escape().Replace(typed, match => match.Value[1] switch
        {
            't' => "\t",
            'r' => "\r",
            'n' => "\n",
            '\\' => "\\",
            _ => $"{(char)int.Parse(match.ValueSpan[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)}",
        }),
    };

    /// <summary>The reverse of <see cref="Parse"/>.</summary>
    public static string Spell(string mark) => mark == "\\" ? mark : string.Concat(mark.Select(character => character switch
    {
        '\t' => @"\t",
        '\r' => @"\r",
        '\n' => @"\n",
        '\\' => @"\\",
        _ => char.IsControl(character) ? $@"\x{(int)character:X2}" : $"{character}",
    }));

    [GeneratedRegex(@"^0[xX](?:[0-9A-Fa-f]{2})+\z")]
    private static partial Regex Hex();

    [GeneratedRegex(@"\\(?:[trn\\]|x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4})")]
    private static partial Regex Escape();
}
