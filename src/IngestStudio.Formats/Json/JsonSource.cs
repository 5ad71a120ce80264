using System.Text.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Json;

internal enum JsonLayout
{
    /// <summary>One record per line, so the file can be read in slices.</summary>
    Lines,

    /// <summary>Records one after another, each over any number of lines.</summary>
    Documents,

    /// <summary>The items of an array, or of several.</summary>
    Array,

    /// <summary>The items of an array that is a member of the one document.</summary>
    Member,
}

/// <param name="Wraps">Whether the records are not objects, and so make one column.</param>
internal sealed record JsonSource(FileContent Content, TextEncoding Encoding, JsonLayout Layout, bool Wraps)
    : RecordText(Content, Encoding)
{
    private const int LinesJudged = 50;

    public override string Format => "json";

    /// <summary>How many bytes of UTF-8 stand before the first record, or before its array.</summary>
    public int Preamble { get; private init; }

    /// <summary>Null if the text is not JSON.</summary>
    /// <param name="text">The start of the file as UTF-8.</param>
    public static JsonSource? Detect(FileContent content, TextEncoding encoding, ReadOnlySpan<byte> text, bool isWholeFile, string? rowTag)
    {
        var start = TextStart.OfMarkup(text);
        var body = text[start..];
        var (lines, whole, objects) = JudgeLines(body, isWholeFile);
        var source = new JsonSource(content, encoding, JsonLayout.Documents, Wraps: false) { Preamble = start };
        if (!StartsLikeJson(body))
            return objects > 1 && objects * 2 > lines ? source with { Layout = JsonLayout.Lines } : null;
        if (body[0] == '[' && !(lines > 1 && whole == lines && body[1..].TrimStart(" \t"u8) is not [(byte)'{', ..]))
        {
            return source with
            {
                Layout = JsonLayout.Array,
                Wraps = body[1..].TrimStart(" \t\r\n"u8) is not ([(byte)'{' or (byte)']' or (byte)'/', ..] or []),
            };
        }

        if (lines > 1 && whole * 2 >= lines && string.IsNullOrEmpty(rowTag))
            return source with { Layout = JsonLayout.Lines, Wraps = objects * 2 < whole };
        return rowTag is "" ? source : FindMember(source, text, start, isWholeFile, rowTag) ?? source;
    }

    public override IEnumerable<Slice> Plan(long sliceBytes) =>
        Layout == JsonLayout.Lines ? LineSlicer.Plan(Content, Encoding, "\n", sliceBytes) : base.Plan(sliceBytes);

    public override Slice? SliceAt(Finding finding) =>
        finding.ByteOffset > 0 ? new Slice(0, finding.ByteOffset, long.MaxValue, Content.StoredBytes) : null;

    public override RecordSource Over(byte[] text) => (JsonSource)base.Over(text) with { Layout = JsonLayout.Documents, Preamble = 0 };

    public override RecordReader Open(Slice slice, ReadContext context) => new JsonRecordReader(this, slice, context);

    /// <summary>Delimited text can start with a bracket too, as in <c>[id],[name]</c> or <c>{guid},5</c>.</summary>
    private static bool StartsLikeJson(ReadOnlySpan<byte> text)
    {
        if (text is not [(byte)'{' or (byte)'[', ..])
            return false;
        var inner = text[1..].TrimStart(" \t\r\n"u8);
        var opensAsJson = text[0] == '{' ? inner is [(byte)'"' or (byte)'}' or (byte)'/', ..] : inner is [(byte)'{' or (byte)'/', ..];
        var parse = JsonTape.Parse(text, isFinal: false, wraps: true, new RecordTape());
        return parse.Length > 0
            ? text[parse.Length..].TrimStart(" \t"u8) is [] or [(byte)'\r' or (byte)'\n' or (byte)'{' or (byte)'[', ..]
                || (opensAsJson && text[parse.Length..].TrimStart(", \r\n"u8) is [] or [(byte)'{', ..])
            : parse.Fault is null || opensAsJson;
    }

    private static (int Lines, int Whole, int Objects) JudgeLines(ReadOnlySpan<byte> text, bool isWholeFile)
    {
        var (lines, whole, objects, tape) = (0, 0, 0, new RecordTape());
        text = isWholeFile ? text : text[..(text.LastIndexOf((byte)'\n') + 1)];
        foreach (var range in text.Split((byte)'\n'))
        {
            // An indented line is part of a document, even if it is a whole value.
            var line = text[range].TrimEnd(" \t\r,"u8);
            if (line.IsEmpty)
                continue;
            var isWhole = line[0] is (byte)'{' or (byte)'[' && line[^1] is (byte)'}' or (byte)']'
                && JsonTape.Parse(line, isFinal: true, wraps: true, tape).Length > 0;
            (whole, objects) = (whole + (isWhole ? 1 : 0), objects + (isWhole && line[0] == '{' ? 1 : 0));
            if (++lines == LinesJudged)
                break;
        }

        return (lines, whole, objects);
    }

    /// <summary>
    /// A document that wraps its records, as in <c>{"data": [...]}</c>, is one row. The array's items are the rows if the
    /// user names it, or if it runs past the sample, since that row could not be held.
    /// </summary>
    private static JsonSource? FindMember(JsonSource source, ReadOnlySpan<byte> text, int start, bool isWholeFile, string? rowTag)
    {
        var reader = new Utf8JsonReader(text[start..], isFinalBlock: false, new JsonReaderState(JsonTape.Lenient));
        var (arrays, name) = (new List<(string Name, int Offset, bool OfObjects)>(), "");
        var isUnfinished = true;
        try
        {
            while (isUnfinished && reader.Read())
            {
                isUnfinished = reader is not { TokenType: JsonTokenType.EndObject, CurrentDepth: 0 };
                name = reader.TokenType == JsonTokenType.PropertyName ? reader.GetString()! : name;
                if (reader.TokenType != JsonTokenType.StartArray)
                    continue;
                var offset = start + (int)reader.TokenStartIndex;
                arrays.Add((name, offset, text[(offset + 1)..].TrimStart(" \t\r\n"u8) is [(byte)'{', ..]));
                if (!reader.TrySkip())
                    break;
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // Reading the records will report it.
            isUnfinished = false;
        }

        var runsOn = isUnfinished && !isWholeFile && reader.TokenType == JsonTokenType.StartArray
            && arrays is [.., { OfObjects: true }] && !HasMoreDocuments(source);
        var chosen = arrays.FindLastIndex(array => rowTag is null ? runsOn && array == arrays[^1] : array.Name == rowTag);
        if (chosen < 0 && rowTag is not null)
        {
            throw ReadException.Unreadable(
                source.Content.Name, $"No array named {CellText.Quote(rowTag)} starts near the top of the document.");
        }

        var names = arrays.Where(array => array.OfObjects).Select(array => array.Name).Distinct().ToList();
        if (chosen < 0)
            return names.Count == 0 ? null : source with { RowTag = new Setting<string>("", IsChosen: false) { RunnersUp = names } };
        var (member, at, ofObjects) = arrays[chosen];
        var note = new Finding(FindingKind.OutsideRows, FindingEffect.Noted, source.Content.Name,
            $"The rows are the items of {CellText.Quote(member)}; the rest of the document is not read.");
        return source with
        {
            Layout = JsonLayout.Member,
            Preamble = at,
            Wraps = !ofObjects,
            RowTag = new Setting<string>(member, rowTag is not null) { RunnersUp = [.. names.Except([member])] },
            Findings = [note],
        };
    }

    /// <summary>Looks for a line that starts another document, where that is cheap: just past the sample, and at the end.</summary>
    private static bool HasMoreDocuments(JsonSource source)
    {
        const int Reach = 256 << 10;
        var (content, codec) = (source.Content, source.Encoding.Create());
        byte[][] marks = [codec.GetBytes("}\n{"), codec.GetBytes("}\r\n{")];
        long[] places = content.IsSeekable ? [0, Math.Max(0, content.StoredBytes - (Reach / 4))] : [0];
        return places.Select(place => content.Read(place, Reach)).Any(text => marks.Any(joint => text.AsSpan().IndexOf(joint) >= 0));
    }
}
