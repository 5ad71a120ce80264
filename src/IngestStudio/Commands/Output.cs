using System.Buffers;
using System.Text.Json;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Commands;

/// <summary>Results go to stdout, everything else to stderr. Control characters from files never reach the terminal.</summary>
internal static class Output
{
    public static void Line(string text) => Console.Out.WriteLine(Harmless(text));

    public static void Note(string text) => Console.Error.WriteLine(Harmless(text));

    public static void Warn(string text) => Console.Error.WriteLine($"warning: {Harmless(text)}");

    public static void Error(string text) => Console.Error.WriteLine($"error: {Harmless(text)}");

    /// <summary>One object on one line, in UTF-8 whatever the locale.</summary>
    public static void Json(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, ValueText.ReadableJson))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        buffer.Write("\n"u8);
        using var stdout = Console.OpenStandardOutput();
        stdout.Write(buffer.WrittenSpan);
    }

    private static string Harmless(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '\uFFFD' : c));
}
