using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace IngestStudio.Formats.Columns;

public sealed record Column(string Name, DataType Type, bool IsNullable = true)
{
    /// <summary>
    /// Set on a type that a table imposes rather than one that the user declared: <c>007</c> then is a code that does not fit it.
    /// </summary>
    internal bool KeepsCodes { get; init; }

    public override string ToString()
    {
        var name = Name.Length > 0 && Name.All(c => char.IsLetterOrDigit(c) || c == '_')
            ? Name
            : $"\"{Name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        return IsNullable ? $"{name} {Type}" : $"{name} {Type} not null";
    }
}

/// <summary>Columns in order. Two schemas are equal when their columns are.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "Schema is the word that users know.")]
public sealed class Schema(IEnumerable<Column> columns) : IReadOnlyList<Column>, IEquatable<Schema>
{
    private readonly Column[] _columns = [.. columns];

    internal static Schema Empty { get; } = new([]);

    public int Count => _columns.Length;

    public Column this[int index] => _columns[index];

    /// <summary>The column of exactly this name, else the first that differs only in case, else -1.</summary>
    internal int IndexOf(string name)
    {
        var exact = Array.FindIndex(_columns, column => column.Name == name);
        return exact >= 0 ? exact : Array.FindIndex(_columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    public bool Equals(Schema? other) => other is not null && _columns.SequenceEqual(other._columns);

    public override bool Equals(object? obj) => Equals(obj as Schema);

    public override int GetHashCode() => _columns.Aggregate(0, HashCode.Combine);

    public IEnumerator<Column> GetEnumerator() => ((IEnumerable<Column>)_columns).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override string ToString() => string.Join(", ", _columns.AsEnumerable());
}
