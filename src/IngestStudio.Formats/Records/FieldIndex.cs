using System.Text;

namespace IngestStudio.Formats.Records;

/// <summary>
/// Finds a field by its UTF-8 name without allocating. Records mostly keep their order, so the expected place is tried first.
/// </summary>
internal sealed class FieldIndex
{
    private readonly List<byte[]> _bytes = [];
    private readonly List<string> _names = [];
    private readonly Dictionary<string, int> _places = [];

    public IReadOnlyList<string> Names => _names;

    public int Add(string name)
    {
        _bytes.Add(Encoding.UTF8.GetBytes(name));
        _names.Add(name);
        return _places[name] = _names.Count - 1;
    }

    public int Find(string name) => _places.GetValueOrDefault(name, -1);

    public int Find(ReadOnlySpan<byte> name, int expected) =>
        expected < _bytes.Count && name.SequenceEqual(_bytes[expected]) ? expected : Search(name);

    private int Search(ReadOnlySpan<byte> name)
    {
        var chars = name.Length <= 256 ? stackalloc char[256] : new char[name.Length];
        return _places.GetAlternateLookup<ReadOnlySpan<char>>()
            .TryGetValue(chars[..Encoding.UTF8.GetChars(name, chars)], out var place) ? place : -1;
    }
}
