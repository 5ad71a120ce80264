namespace IngestStudio.Delta;

internal enum Relation
{
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// <summary>
/// A condition by which whole files are skipped; rows of the other files are not filtered. A column is named as in the schema, and
/// a struct's field as <c>a.b</c>. What cannot be judged (an unknown column, a value that the type does not hold) skips nothing.
/// </summary>
internal abstract record RowFilter
{
    private RowFilter()
    {
    }

    /// <summary>Skips nothing. Stands in for a condition that cannot be expressed.</summary>
    public static RowFilter All { get; } = new And([]);

    /// <param name="Value">As text: <c>12.5</c>, <c>true</c>, <c>2025-03-31 18:00:00</c>. Text is compared by its UTF-8 bytes.</param>
    public sealed record Compare(string Column, Relation Relation, string Value) : RowFilter;

    public sealed record IsNull(string Column) : RowFilter;

    public sealed record IsNotNull(string Column) : RowFilter;

    public sealed record And(IReadOnlyList<RowFilter> Parts) : RowFilter;

    public sealed record Or(IReadOnlyList<RowFilter> Parts) : RowFilter;
}
