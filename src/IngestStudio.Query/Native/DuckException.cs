using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace IngestStudio.Query.Native;

/// <summary>DuckDB's own error, before it is placed in the user's script.</summary>
internal sealed class DuckException(string message, int? offset) : Exception(message)
{
    /// <summary>In characters of the statement that DuckDB was given.</summary>
    public int? Offset { get; } = offset;

    /// <param name="prefix">How many characters we put before the statement.</param>
    public static DuckException From(nint error, string sql, int prefix)
    {
        var text = Marshal.PtrToStringUTF8(error) ?? "DuckDB gave no reason.";
        if (ParseDetails(text) is not { } details || !details.TryGetProperty("exception_message", out var said))
            return new DuckException(text, null);
        var kind = details.GetProperty("exception_type").ToString();
        var firstLine = said.ToString().Split('\n')[0];
        var message = kind switch
        {
            "Permission" => $"SQL can read only the lake, as in FROM 'container/path'. {firstLine}",
            "Out of Memory" => $"The query needs more memory or temporary space than its limit allows: {firstLine}",
            _ => said.ToString().TrimEnd(),
        };
        if (!details.TryGetProperty("position", out var position) || !int.TryParse(position.ToString(), out var place))
            return new DuckException(message, null);

        // The parser counts code points, and later stages count bytes.
        var bytes = Encoding.UTF8.GetBytes(sql);
        var offset = kind == "Parser"
            ? sql.EnumerateRunes().Take(place).Sum(rune => rune.Utf16SequenceLength)
            : Encoding.UTF8.GetCharCount(bytes, 0, Math.Clamp(place, 0, bytes.Length));
        return new DuckException(message, Math.Max(0, offset - prefix));
    }

    private static JsonElement? ParseDetails(string text)
    {
        try
        {
            return text.IndexOf('{') is >= 0 and var start ? JsonElement.Parse(text.AsSpan(start)) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
