namespace IngestStudio.Formats.Columns;

/// <summary>Some rows, column by column: what every reader gives and every writer takes.</summary>
public sealed class ColumnBatch
{
    internal ColumnBatch(Schema schema)
        : this(schema, [.. schema.Select(column => ColumnVector.Create(column.Type))], 0)
    {
    }

    internal ColumnBatch(Schema schema, ColumnVector[] vectors, int rowCount) => (Schema, Vectors, RowCount) = (schema, vectors, rowCount);

    internal Schema Schema { get; }

    /// <summary>Whoever appends to the vectors also sets this.</summary>
    internal int RowCount { get; set; }

    internal ColumnVector[] Vectors { get; }

    /// <summary>The line on which each row starts, in formats that have lines.</summary>
    internal FixedVector<long>? Lines { get; init; }

    internal long ByteSize => Vectors.Sum(vector => vector.ByteSize);

    /// <summary>A cell as text, or null for a null. Nested values are JSON.</summary>
    internal string? GetText(int row, int column) => ValueText.Format(Vectors[column], row);

    internal void AppendFrom(ColumnBatch source, int row)
    {
        for (var i = 0; i < Vectors.Length; i++)
            Vectors[i].AppendFrom(source.Vectors[i], row);
        RowCount++;
    }

    internal void Truncate(int rowCount)
    {
        foreach (var vector in Vectors)
            vector.Truncate(rowCount);
        Lines?.Truncate(rowCount);
        RowCount = rowCount;
    }
}
