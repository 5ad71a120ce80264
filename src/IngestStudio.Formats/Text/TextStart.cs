namespace IngestStudio.Formats.Text;

internal static class TextStart
{
    /// <summary>Where JSON or XML would start: after white space, a Markdown fence and comment lines.</summary>
    public static int OfMarkup(ReadOnlySpan<byte> text)
    {
        var rest = text.TrimStart(" \t\r\n\u001E"u8);
        while ((rest.StartsWith("```"u8) || rest.StartsWith("//"u8)) && rest.IndexOf((byte)'\n') is >= 0 and var lineEnd)
            rest = rest[lineEnd..].TrimStart(" \t\r\n"u8);
        return text.Length - rest.Length;
    }
}
