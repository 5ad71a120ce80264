using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Records;

/// <summary>All that has been seen at one place in a file's records: which kinds of node, and what is below them.</summary>
internal sealed class RecordShape(int mostFields = RecordShape.MostNestedFields)
{
    /// <summary>The field that holds an XML element's own text beside its attributes, and a JSON record that is not an object.</summary>
    public const string ValueField = "value";

    /// <summary>An object with more keys is a dictionary of data, not a set of columns.</summary>
    private const int MostNestedFields = 500;

    private readonly List<RecordShape> _fields = [];
    private int _kinds;

    public FieldIndex Index { get; } = new();

    public IReadOnlyList<RecordShape> Fields => _fields;

    public RecordShape? Item { get; private set; }

    public ValueProfile Profile { get; } = new();

    public bool Repeats { get; private set; }

    public bool HasTooManyFields { get; private set; }

    /// <summary>Whether a JSON string was seen that is not a year-first date. Other strings are never typed.</summary>
    public bool HasPlainStrings { get; private set; }

    public static RecordShape ForRoot() => new(Dialect.MaxColumns);

    public static bool MayBeDate(ReadOnlySpan<byte> text) =>
        text is [>= (byte)'0' and <= (byte)'9', _, _, _, (byte)'-', _, _, (byte)'-', _, _, ..];

    public bool Has(NodeKind kind) => (_kinds & (1 << (int)kind)) != 0;

    /// <summary>Whether every node that is not null was of this kind.</summary>
    public bool IsOnly(NodeKind kind) => (_kinds | 1) == ((1 << (int)kind) | 1);

    public void Observe(RecordTape tape, int node)
    {
        var kind = tape.KindOf(node);
        _kinds |= 1 << (int)kind;
        switch (kind)
        {
            case NodeKind.Object:
                for (int child = node + 1, place = 0; child < tape.EndOf(node) && !HasTooManyFields; child = tape.EndOf(child), place++)
                {
                    place = Index.Find(tape.NameOf(child), place) is >= 0 and var known
                        ? known
                        : Add(Encoding.UTF8.GetString(tape.NameOf(child)));
                    _fields[place].Observe(tape, child);
                }

                break;
            case NodeKind.Array or NodeKind.Group:
                Item ??= new RecordShape();
                for (var child = node + 1; child < tape.EndOf(node); child = tape.EndOf(child))
                {
                    Item.Observe(tape, child);
                    Repeats |= child > node + 1;
                }

                break;
            case NodeKind.String when !MayBeDate(tape.TextOf(node)):
                HasPlainStrings = true;
                break;
            case not NodeKind.Null:
                Profile.Observe(tape.TextOf(node));
                break;
        }
    }

    /// <summary>Adds the fields that have not been seen, as ones that have only been null.</summary>
    public void Expect(Schema fields)
    {
        foreach (var field in fields.Where(field => !Index.Names.Contains(field.Name, StringComparer.OrdinalIgnoreCase)))
            Add(field.Name);
    }

    public void Include(RecordShape other)
    {
        _kinds |= other._kinds;
        (Repeats, HasPlainStrings) = (Repeats || other.Repeats, HasPlainStrings || other.HasPlainStrings);
        HasTooManyFields |= other.HasTooManyFields;
        Profile.Include(other.Profile);
        if (other.Item is not null)
            (Item ??= new RecordShape()).Include(other.Item);
        for (var i = 0; i < other._fields.Count && !HasTooManyFields; i++)
            _fields[Index.Find(other.Index.Names[i]) is >= 0 and var known ? known : Add(other.Index.Names[i])].Include(other._fields[i]);
    }

    /// <summary>For an XML element that is sometimes bare text and sometimes has attributes: the text joins its value field.</summary>
    public RecordShape WithTextAsField()
    {
        var merged = new RecordShape();
        merged.Include(this);
        var group = merged._fields[merged.Index.Find(ValueField) is >= 0 and var known ? known : merged.Add(ValueField)];
        group._kinds |= 1 << (int)NodeKind.Group;
        (group.Item ??= new RecordShape())._kinds |= 1 << (int)NodeKind.Untyped;
        group.Item.Profile.Include(Profile);
        return merged;
    }

    private int Add(string name)
    {
        _fields.Add(new RecordShape());
        HasTooManyFields = _fields.Count > mostFields;
        return Index.Add(name);
    }
}
