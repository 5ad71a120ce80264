using System.Text;
using System.Xml;
using System.Xml.Linq;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Xml;

/// <summary>
/// Reads the row elements of an XML file, one in memory at a time. XML that is not well formed has no next record to go on with.
/// </summary>
internal sealed class XmlRecordReader : RecordReader
{
    private const string SchemaInstance = "http://www.w3.org/2001/XMLSchema-instance";

    private readonly XmlSource _source;
    private readonly ReadContext _context;
    private readonly CountingReader _text;
    private readonly XmlReader _xml;
    private XElement? _row;
    private long _line;
    private readonly int _linesAbove;

    public XmlRecordReader(XmlSource source, ReadContext context)
    {
        (_source, _context) = (source, context);
        var encoding = Encoding.GetEncoding(
            source.Encoding.CodePage, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("\u0001"));
        _text = new CountingReader(source.Content.OpenAt(source.Encoding.MarkLength), encoding);
        for (var i = 0; i < source.Preamble; i++)
            _linesAbove += _text.Read() == '\n' ? 1 : 0;
        _xml = XmlReader.Create(_text, XmlSource.Settings);
    }

    public override long Line => _line;

    public override long BytesRead => _source.Content.StoredPosition(_text.BaseStream);

    public override bool Next()
    {
        try
        {
            End = FindRow();
        }
        catch (XmlException error)
        {
            var cause = error.Message.Contains("0x01", StringComparison.Ordinal)
                ? $"It holds bytes that are not valid {_source.Encoding.Name}."
                : error.Message.Split($" Line {error.LineNumber},")[0];
            throw Fatal(FindingKind.Unreadable, $"The XML is not well formed: {cause}", error.LineNumber + _linesAbove);
        }
        catch (InternalBufferOverflowException) when (_text.Count <= Dialect.MaxRowBytes)
        {
            End = new SliceEnd(0, 0, StopReason.BudgetSpent);
        }
        catch (InternalBufferOverflowException)
        {
            throw Fatal(FindingKind.RowTooLarge,
                $"This element is longer than the limit of {Dialect.MaxRowBytes >> 20} MiB. Choose a row tag within it.", _line);
        }

        return End is null;
    }

    public override Finding Reject(FindingKind kind, string message) =>
        new(kind, FindingEffect.Rejected, _source.Content.Name, message)
        {
            Line = _line,
            RawText = _row?.ToString(SaveOptions.DisableFormatting),
        };

    public override void Dispose() => _xml.Dispose();

    private ReadException Fatal(FindingKind kind, string message, long line) =>
        new(new Finding(kind, FindingEffect.Fatal, _source.Content.Name, message) { Line = line });

    /// <summary>Null when the tape holds the next row.</summary>
    private SliceEnd? FindRow()
    {
        for (var outside = ""; !_xml.EOF; _xml.Read())
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            if (_text.Count > _context.ByteBudget)
                return new SliceEnd(0, 0, StopReason.BudgetSpent);
            _text.Limit = Math.Min(_text.Count + Dialect.MaxRowBytes, _context.CeilingFrom(0) / (_source.Encoding.IsUtf8 ? 2 : 4));
            _line = ((IXmlLineInfo)_xml).LineNumber + _linesAbove;
            if (_xml.NodeType == XmlNodeType.Element && _xml.LocalName == _source.RowTag!.Value)
            {
                _row = (XElement)XNode.ReadFrom(_xml);
                Tape.Clear();
                WriteFields(_row, depth: 0);
                return null;
            }

            outside = _xml.NodeType == XmlNodeType.Element ? _xml.Name : outside;
            if (DataOutsideRows() is not [_, ..] lost)
                continue;
            var message = $"What <{outside}> holds lies outside the rows, which are <{_source.RowTag!.Value}> elements.";
            var finding = new Finding(FindingKind.OutsideRows, FindingEffect.Skipped, _source.Content.Name, message);
            _context.Report(finding with { Line = _line, RawText = lost });
        }

        return _row is null && _source.RowTag!.IsChosen
            ? throw Fatal(FindingKind.Unreadable, $"It has no element {CellText.Quote(_source.RowTag.Value)}. Its elements include "
                + $"{string.Join(", ", _source.RowTag.RunnersUp)}.", 0)
            : new SliceEnd(0, 0, StopReason.EndOfTable);
    }

    /// <summary>
    /// Attributes, child elements and the element's own text become fields. A name that is taken gets a leading underscore.
    /// </summary>
    private void WriteFields(XElement element, int depth)
    {
        if (depth > RecordTape.MaxDepth / 2)
            throw Fatal(FindingKind.Unreadable, $"Its elements nest deeper than the limit of {RecordTape.MaxDepth / 2} levels.", _line);
        var node = Tape.Add(NodeKind.Object);
        var groups = element.Elements().GroupBy(child => child.Name.LocalName).ToList();
        var text = string.Concat(element.Nodes().OfType<XText>().Select(part => part.Value));
        var taken = groups.Select(group => group.Key).ToHashSet();
        var textName = string.IsNullOrWhiteSpace(text) ? null : Free(RecordShape.ValueField);
        foreach (var attribute in element.Attributes().Where(IsData))
            WriteText(Free(attribute.Name.LocalName), attribute.Value);
        foreach (var group in groups)
        {
            Tape.Name(group.Key);
            var list = Tape.Add(NodeKind.Group);
            foreach (var child in group)
            {
                if (child.HasElements || child.Attributes().Any(IsData))
                    WriteFields(child, depth + 1);
                else if (child.Value.Length == 0)
                    Tape.Add(NodeKind.Null);
                else
                    Tape.Add(NodeKind.Untyped, child.Value);
            }

            Tape.Close(list);
        }

        if (textName is not null)
            WriteText(textName, text);
        Tape.Close(node);

        string Free(string name) => taken.Add(name) ? name : Free("_" + name);
    }

    /// <summary>The current node's text or attributes. Those of the root describe the document, and are no loss.</summary>
    private string DataOutsideRows()
    {
        if (_xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            return _xml.Value;
        var attributes = new List<string>();
        for (var isInner = _xml is { NodeType: XmlNodeType.Element, Depth: > 0 }; isInner && _xml.MoveToNextAttribute();)
        {
            if (IsDataNamespace(_xml.NamespaceURI))
                attributes.Add($"{_xml.Name}=\"{_xml.Value}\"");
        }
        return string.Join(' ', attributes);
    }

    private static bool IsData(XAttribute attribute) =>
        IsDataNamespace(attribute.IsNamespaceDeclaration ? XNamespace.Xmlns.NamespaceName : attribute.Name.NamespaceName);

    private static bool IsDataNamespace(string name) => name != SchemaInstance && name != XNamespace.Xmlns.NamespaceName;

    private void WriteText(string name, string text)
    {
        Tape.Name(name);
        var group = Tape.Add(NodeKind.Group);
        Tape.Add(NodeKind.Untyped, text);
        Tape.Close(group);
    }

    /// <summary>Stops the XML reader from filling memory with one endless element.</summary>
    private sealed class CountingReader(Stream stream, Encoding encoding)
        : StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16)
    {
        public long Count { get; private set; }

        public long Limit { get; set; } = long.MaxValue;

        public override int Read(char[] buffer, int index, int count)
        {
            var read = base.Read(buffer, index, count);
            return (Count += read) <= Limit ? read : throw new InternalBufferOverflowException();
        }
    }
}
