using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Xml;

/// <param name="Preamble">How many characters stand before the first tag.</param>
internal sealed partial record XmlSource(FileContent Content, TextEncoding Encoding, int Preamble) : RecordText(Content, Encoding)
{
    /// <summary>A DTD is passed over unread, so no entity is ever expanded or fetched; using one is an error.</summary>
    public static XmlReaderSettings Settings => new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        ConformanceLevel = ConformanceLevel.Auto,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        IgnoreWhitespace = true,
        CloseInput = true,
    };

    public override string Format => "xml";

    /// <summary>Null if the text is not XML.</summary>
    /// <param name="text">The start of the file as UTF-8.</param>
    public static XmlSource? Detect(FileContent content, TextEncoding encoding, ReadOnlySpan<byte> text, ReadOptions options)
    {
        var start = TextStart.OfMarkup(text);
        if (text[start..] is not [(byte)'<', ..] || System.Text.Encoding.UTF8.GetString(text[start..]) is var body && !Opening()
            .IsMatch(body))
        {
            return null;
        }

        // What the bytes prove wins over a declaration, which is often left as it was when a file is saved anew.
        var isUnproved = encoding.Certainty != Certainty.Known || (encoding is { IsUtf8: true, MarkLength: 0 } && Ascii.IsValid(text));
        if (options.Encoding is null && isUnproved && Declaration()
            .Match(body) is { Success: true } declared && !declared.Groups[1].Value.StartsWith("utf", StringComparison.OrdinalIgnoreCase))
        {
            encoding = Known(content, declared.Groups[1].Value);
        }

        var tags = RowTagDetector.Rank(body);
        var tag = options.RowTag?.Trim('<', '>', '/', ' ').Split(':')[^1] ?? tags.FirstOrDefault() ?? "";
        return new XmlSource(content, encoding, System.Text.Encoding.UTF8.GetCharCount(text[..start]))
        {
            RowTag = new Setting<string>(tag, options.RowTag is not null) { RunnersUp = [.. tags.Except([tag]).Take(12)] },
            Findings = [.. encoding.Remarks(content.Name)],
        };
    }

    public override RecordSource Over(byte[] text) => (XmlSource)base.Over(text) with { Preamble = 0 };

    public override RecordReader Open(Slice slice, ReadContext context) => new XmlRecordReader(this, context);

    private static TextEncoding Known(FileContent content, string name)
    {
        try
        {
            return TextEncoding.Named(name);
        }
        catch (OptionException)
        {
            throw ReadException.Unreadable(content.Name, $"It declares the encoding {CellText.Quote(name)}, which is not known.");
        }
    }

    /// <summary>Delimited text can start with an angle bracket too, as in <c>&lt;TICKER&gt;,&lt;DATE&gt;</c>.</summary>
    [GeneratedRegex(@"\A(?:<\?xml|<!--|<!DOCTYPE|<[\p{L}_][\w:.-]*(?:\s+[\w:.-]+\s*=\s*(?:""[^""]*""|'[^']*'))*\s*/?>\s*(?:<|\z))")]
    private static partial Regex Opening();

    [GeneratedRegex("""\A<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")]
    private static partial Regex Declaration();
}
