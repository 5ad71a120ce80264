namespace IngestStudio.Formats.Json;

/// <summary>Finds where a broken record ends, so that it is rejected alone.</summary>
internal static class JsonRecovery
{
    /// <summary>The broken record's length, or -1 if the text given does not show it.</summary>
    /// <param name="indent">The white space before the record, if it starts its line; else -1.</param>
    public static int Length(ReadOnlySpan<byte> text, int indent)
    {
        // In a printed document, layout is more to be trusted than the brackets of a record that is known to be broken.
        if (indent >= 0 && NextAtIndent(text, indent) is > 0 and var next)
            return next;
        if (Balanced(text) is > 0 and var end && text[end..].TrimStart(" \t\r\n,"u8) is [(byte)'{' or (byte)']', ..])
            return end;

        // The next record most likely starts with the same key.
        var key = text.IndexOf((byte)':');
        return key is > 2 and < 200 && text[1..].IndexOf(text[..key]) is >= 0 and var found ? found + 1 : -1;
    }

    private static int NextAtIndent(ReadOnlySpan<byte> text, int indent)
    {
        for (var at = 0; text[at..].IndexOf((byte)'\n') is >= 0 and var lineEnd;)
        {
            at += lineEnd + 1;
            var depth = text[at..].IndexOfAnyExcept((byte)' ', (byte)'\t');
            if (depth >= 0 && (text[at + depth] == '{' ? depth == indent
                && text[..at].TrimEnd(" \t\r\n"u8)[^1] is not ((byte)':' or (byte)'[') : text[at + depth] == ']' && depth < indent))
            {
                return at;
            }
        }

        return -1;
    }

    private static int Balanced(ReadOnlySpan<byte> text)
    {
        var (depth, isInString) = (0, false);
        for (var at = 0; at < text.Length; at++)
        {
            if (isInString && text[at] == '\\')
                at++;
            else if (text[at] == '"')
                isInString = !isInString;
            else if (!isInString && text[at] is (byte)'{' or (byte)'[')
                depth++;
            else if (!isInString && text[at] is (byte)'}' or (byte)']' && --depth == 0)
                return at + 1;
        }

        return -1;
    }
}
