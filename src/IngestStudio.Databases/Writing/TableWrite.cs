using IngestStudio.Formats.Columns;

namespace IngestStudio.Databases.Writing;

internal enum TableMode
{
    /// <summary>Creates the table, and fails if someone else just has.</summary>
    Create,
    Append,
    Overwrite,
    Merge,
}

/// <param name="Columns">Of the batches, under the table's own names. Other columns get their defaults.</param>
internal sealed record TableWrite(DatabaseTable Table, Schema Columns, TableMode Mode)
{
    public IReadOnlyList<string> Key { get; init; } = [];

    /// <summary>Those of <see cref="Columns"/> that the table is to gain.</summary>
    public IReadOnlyList<Column> Added { get; init; } = [];

    /// <summary>A column and its highest value when the rows were chosen. If that has moved, another load has brought them.</summary>
    public (string Column, string? Highest)? Watermark { get; init; }

    /// <summary>Moved in the same transaction as the rows.</summary>
    public IReadOnlyList<MarkChange> Marks { get; init; } = [];
}

internal sealed record WrittenRows(long Inserted, long Updated);
