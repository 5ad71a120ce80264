using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using IngestStudio.Formats.Records;

namespace IngestStudio.Formats.Json;

/// <summary>
/// How parsing one value went: <paramref name="Length"/> bytes of it, a <paramref name="Fault"/>, or neither if it needs more text.
/// </summary>
internal readonly record struct JsonParse(int Length = 0, string? Fault = null);

/// <summary>Parses one JSON value onto a tape.</summary>
internal static partial class JsonTape
{
    public static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        AllowMultipleValues = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = RecordTape.MaxDepth,
    };

    /// <param name="wraps">Whether the value becomes the one field of an object, for records that are not objects.</param>
    public static JsonParse Parse(ReadOnlySpan<byte> text, bool isFinal, bool wraps, RecordTape tape)
    {
        try
        {
            return new JsonParse(Read(text, [], isFinal, wraps, tape));
        }
        catch (JsonException error)
        {
            return ParseWithNonFinite(text, isFinal, wraps, tape) ?? new JsonParse(Fault: Describe(error));
        }
        catch (InvalidOperationException)
        {
            return new JsonParse(Fault: "A string holds half of a surrogate pair or bytes that are not UTF-8.");
        }
    }

    public static string Describe(JsonException error) => error.Message.Split(" LineNumber:")[0].Split(" Change the reader options")[0];

    /// <summary>
    /// Python writes NaN and Infinity, which JSON lacks. They are parsed as digits of the same length and read from the original.
    /// </summary>
    private static JsonParse? ParseWithNonFinite(ReadOnlySpan<byte> text, bool isFinal, bool wraps, RecordTape tape)
    {
        const int Reach = 1 << 16;
        var near = text[..Math.Min(text.Length, Reach)];
        if (near.IndexOf("NaN"u8) < 0 && near.IndexOf("Infinity"u8) < 0)
            return null;
        var patched = NonFiniteOrString()
            .Replace(Encoding.Latin1.GetString(near), match => match.Value[0] == '"' ? match.Value : new string('1', match.Length));
        try
        {
            var length = Read(Encoding.Latin1.GetBytes(patched), near, isFinal && near.Length == text.Length, wraps, tape);
            return length > 0 || near.Length == text.Length ? new JsonParse(length) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Gives the value's length, or 0 if the text ends within it. Runs per token, so it must not allocate.</summary>
    private static int Read(ReadOnlySpan<byte> text, ReadOnlySpan<byte> original, bool isFinal, bool wraps, RecordTape tape)
    {
        var reader = new Utf8JsonReader(text, isFinal, new JsonReaderState(Lenient));
        Span<int> open = stackalloc int[RecordTape.MaxDepth + 1];
        var depth = 0;
        tape.Clear();
        if (wraps)
        {
            tape.Add(NodeKind.Object);
            tape.Name(RecordShape.ValueField);
        }

        while (reader.Read())
        {
            switch (reader.TokenType)
            {
                case JsonTokenType.PropertyName:
                    tape.Name(Copy(ref reader, tape));
                    continue;
                case JsonTokenType.StartObject or JsonTokenType.StartArray:
                    open[depth++] = tape.Add(reader.TokenType == JsonTokenType.StartObject ? NodeKind.Object : NodeKind.Array);
                    break;
                case JsonTokenType.EndObject or JsonTokenType.EndArray:
                    tape.Close(open[--depth]);
                    break;
                case JsonTokenType.Number when !original.IsEmpty:
                    original.Slice((int)reader.TokenStartIndex, reader.ValueSpan.Length).CopyTo(tape.Reserve(reader.ValueSpan.Length));
                    tape.Add(NodeKind.Number, reader.ValueSpan.Length);
                    break;
                case JsonTokenType.String or JsonTokenType.Number:
                    tape.Add(reader.TokenType == JsonTokenType.String ? NodeKind.String : NodeKind.Number, Copy(ref reader, tape));
                    break;
                default:
                    tape.Add(reader.TokenType == JsonTokenType.Null ? NodeKind.Null : NodeKind.Boolean, Copy(ref reader, tape));
                    break;
            }

            if (depth == 0)
            {
                tape.Close(0);
                return (int)reader.BytesConsumed;
            }
        }

        return 0;
    }

    private static int Copy(ref Utf8JsonReader reader, RecordTape tape)
    {
        var room = tape.Reserve(reader.ValueSpan.Length);
        if (reader.ValueIsEscaped)
            return reader.CopyString(room);
        reader.ValueSpan.CopyTo(room);
        return reader.ValueSpan.Length;
    }

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"|\bNaN\b|\bInfinity\b
        """)]
    private static partial Regex NonFiniteOrString();
}
