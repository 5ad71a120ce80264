using System.Text;

namespace IngestStudio.Formats.Delimited.Scanning;

/// <summary>The unescaped fields of one record, reused from record to record.</summary>
internal sealed class FieldBuffer
{
    private byte[] _bytes = new byte[256];
    private int[] _starts = new int[16];
    private bool[] _quoted = new bool[16];
    private int _length;

    public int Count { get; private set; }

    /// <summary>The length of the field that is being written.</summary>
    public int Pending => _length - _starts[Count];

    public ReadOnlySpan<byte> this[int field] => _bytes.AsSpan(_starts[field].._starts[field + 1]);

    public bool IsQuoted(int field) => _quoted[field];

    public void Clear() => (Count, _length) = (0, 0);

    public void Write(ReadOnlySpan<byte> text)
    {
        if (_length + text.Length > _bytes.Length)
            Array.Resize(ref _bytes, (_length + text.Length) * 2);
        text.CopyTo(_bytes.AsSpan(_length));
        _length += text.Length;
    }

    /// <summary>Forgets what was written since the last field ended.</summary>
    public void RestartField() => _length = _starts[Count];

    public void Unwrite(int count) => _length -= count;

    public void EndField(bool isQuoted)
    {
        if (Count + 1 == _starts.Length)
        {
            Array.Resize(ref _starts, _starts.Length * 2);
            Array.Resize(ref _quoted, _starts.Length);
        }

        _quoted[Count] = isQuoted;
        _starts[++Count] = _length;
    }

    public void Load(IReadOnlyList<Field> fields)
    {
        Clear();
        foreach (var field in fields)
        {
            Write(Encoding.UTF8.GetBytes(field.Text));
            EndField(field.IsQuoted);
        }
    }

    public Field[] ToFields()
    {
        var fields = new Field[Count];
        for (var i = 0; i < fields.Length; i++)
            fields[i] = new Field(Encoding.UTF8.GetString(this[i]), _quoted[i]);
        return fields;
    }
}
