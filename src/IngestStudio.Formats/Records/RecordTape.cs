using System.Buffers;
using System.Text.Json;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Records;

internal enum NodeKind : byte
{
    Null,
    Boolean,
    Number,
    String,

    /// <summary>Text from a format without types, which is typed as a CSV cell is.</summary>
    Untyped,
    Object,
    Array,

    /// <summary>XML elements of one name: a list if they ever repeat, else the one element.</summary>
    Group,
}

/// <summary>One JSON or XML record as a flat list of nodes, children after their parent. Reused from record to record.</summary>
internal sealed class RecordTape
{
    public const int MaxDepth = 64;

    private Node[] _nodes = new Node[64];
    private byte[] _bytes = new byte[1024];
    private int _length;
    private int _nameStart;
    private int _nameLength;

    public int Count { get; private set; }

    public NodeKind KindOf(int node) => _nodes[node].Kind;

    public ReadOnlySpan<byte> NameOf(int node) => _bytes.AsSpan(_nodes[node].NameStart, _nodes[node].NameLength);

    public ReadOnlySpan<byte> TextOf(int node) => _bytes.AsSpan(_nodes[node].TextStart, _nodes[node].TextLength);

    /// <summary>The node after this one and all its children.</summary>
    public int EndOf(int node) => _nodes[node].End;

    public void Clear() => (Count, _length, _nameStart, _nameLength) = (0, 0, 0, 0);

    /// <summary>Room for a name or a text, to be followed by <see cref="Name(int)"/> or <see cref="Add(NodeKind, int)"/>.</summary>
    public Span<byte> Reserve(int length)
    {
        if (_length + length > _bytes.Length)
            System.Array.Resize(ref _bytes, (_length + length) * 2);
        return _bytes.AsSpan(_length);
    }

    /// <summary>Names the next node.</summary>
    public void Name(int length)
    {
        (_nameStart, _nameLength) = (_length, length);
        _length += length;
    }

    public void Name(string name) => Name(Write(name));

    public int Add(NodeKind kind, int textLength = 0)
    {
        if (Count == _nodes.Length)
            System.Array.Resize(ref _nodes, Count * 2);
        _nodes[Count] = new Node
        {
            Kind = kind,
            NameStart = _nameStart,
            NameLength = _nameLength,
            TextStart = _length,
            TextLength = textLength,
            End = Count + 1,
        };
        (_length, _nameLength) = (_length + textLength, 0);
        return Count++;
    }

    public void Add(NodeKind kind, string text) => Add(kind, Write(text));

    /// <summary>Ends an object, array or group after the nodes added since.</summary>
    public void Close(int node) => _nodes[node].End = Count;

    public void WriteJson(int node, IBufferWriter<byte> output)
    {
        using var json = new Utf8JsonWriter(output, ValueText.ReadableJson);
        WriteJson(node, json);
    }

    private int Write(string text) => System.Text.Encoding.UTF8.GetBytes(text, Reserve(text.Length * 3));

    private void WriteJson(int node, Utf8JsonWriter json)
    {
        switch (KindOf(node))
        {
            case NodeKind.Null:
                json.WriteNullValue();
                break;
            case NodeKind.Boolean:
            case NodeKind.Number when char.IsAsciiDigit((char)TextOf(node)[^1]):
                json.WriteRawValue(TextOf(node), skipInputValidation: true);
                break;
            case NodeKind.Object:
                json.WriteStartObject();
                for (var child = node + 1; child < EndOf(node); child = EndOf(child))
                {
                    json.WritePropertyName(NameOf(child));
                    WriteJson(child, json);
                }

                json.WriteEndObject();
                break;
            case NodeKind.Group when EndOf(node + 1) == EndOf(node):
                WriteJson(node + 1, json);
                break;
            case NodeKind.Array or NodeKind.Group:
                json.WriteStartArray();
                for (var child = node + 1; child < EndOf(node); child = EndOf(child))
                    WriteJson(child, json);
                json.WriteEndArray();
                break;
            default:
                json.WriteStringValue(TextOf(node));
                break;
        }
    }

    private struct Node
    {
        public NodeKind Kind;
        public int NameStart;
        public int NameLength;
        public int TextStart;
        public int TextLength;
        public int End;
    }
}
