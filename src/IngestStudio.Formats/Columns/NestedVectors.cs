namespace IngestStudio.Formats.Columns;

/// <summary>One vector per field, each as long as this one. A null struct has a null in every field.</summary>
internal sealed class StructVector(DataType type) : ColumnVector(type)
{
    public ColumnVector[] Fields { get; } = [.. type.Children.Select(field => Create(field.Type))];

    public override long ByteSize => Fields.Sum(vector => vector.ByteSize);

    /// <summary>Call after appending one value to every field.</summary>
    public void EndRow() => Count++;

    public override void Truncate(int count)
    {
        foreach (var field in Fields)
            field.Truncate(count);
        base.Truncate(count);
    }

    protected override void AppendPlaceholder()
    {
        foreach (var field in Fields)
            field.AppendNull();
        EndRow();
    }

    protected override void AppendValueFrom(ColumnVector source, int row)
    {
        for (var i = 0; i < Fields.Length; i++)
            Fields[i].AppendFrom(((StructVector)source).Fields[i], row);
        EndRow();
    }
}

/// <summary>Arrays or maps. The items of all rows lie end to end in <see cref="Items"/>: elements, or keys and values.</summary>
internal sealed class ListVector(DataType type) : ColumnVector(type)
{
    private int[] _offsets = new int[16];

    public ColumnVector[] Items { get; } = [.. type.Children.Select(child => Create(child.Type))];

    public override long ByteSize => Items.Sum(vector => vector.ByteSize) + (4L * Count);

    public int StartOf(int row) => _offsets[row];

    public int EndOf(int row) => _offsets[row + 1];

    /// <summary>Closes a row that holds the items appended since the last one.</summary>
    public void EndRow() => EndRow(Items[0].Count);

    /// <summary>Closes a row whose items end before <paramref name="itemEnd"/>, for readers that fill items column by column.</summary>
    public void EndRow(int itemEnd)
    {
        if (Count + 1 == _offsets.Length)
            Array.Resize(ref _offsets, _offsets.Length * 2);
        _offsets[++Count] = itemEnd;
    }

    public override void Truncate(int count)
    {
        foreach (var items in Items)
            items.Truncate(_offsets[count]);
        base.Truncate(count);
    }

    protected override void AppendPlaceholder() => EndRow(_offsets[Count]);

    protected override void AppendValueFrom(ColumnVector source, int row)
    {
        var list = (ListVector)source;
        for (var i = 0; i < Items.Length; i++)
        {
            for (var item = list.StartOf(row); item < list.EndOf(row); item++)
                Items[i].AppendFrom(list.Items[i], item);
        }

        EndRow();
    }
}
