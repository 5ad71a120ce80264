using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Typing;

/// <summary>Reshapes batches to another schema: reorders columns, widens types, and fills the rest with constants or nulls.</summary>
/// <param name="sources">For each wanted column, the index of its source column or -1.</param>
/// <param name="constants">For columns without a source: a vector whose first row is the value of every row.</param>
internal sealed class BatchProjector(Schema wanted, int[] sources, IReadOnlyDictionary<int, ColumnVector>? constants = null)
{
    private readonly ColumnVector?[] _own = new ColumnVector?[wanted.Count];

    /// <summary>The result shares vectors with <paramref name="batch"/> and is valid until the next call.</summary>
    public ColumnBatch Project(ColumnBatch batch)
    {
        var vectors = new ColumnVector[wanted.Count];
        for (var i = 0; i < vectors.Length; i++)
        {
            var source = sources[i] < 0 ? null : batch.Vectors[sources[i]];
            vectors[i] = source?.Type == wanted[i].Type ? source : Fill(i, source, batch.RowCount);
        }

        return new ColumnBatch(wanted, vectors, batch.RowCount) { Lines = batch.Lines };
    }

    /// <summary>Appends one value as a wider type, or as text. See <see cref="TypeUnion"/> for what is wider.</summary>
    public static void AppendWidened(ColumnVector source, int row, ColumnVector target)
    {
        if (source.IsNull(row))
        {
            target.AppendNull();
            return;
        }

        switch (source, target)
        {
            case (BytesVector, BytesVector) when source.Type == target.Type:
                target.AppendFrom(source, row);
                break;
            case (_, BytesVector text):
                text.Append(ValueText.Format(source, row)!);
                break;
            case (_, FixedVector<double> doubles):
                doubles.Append(ValueText.ToDouble(source, row));
                break;
            case (FixedVector<long> values, FixedVector<long> longs):
                var isDateToTime = source.Type.Kind == TypeKind.Date && target.Type.Kind != TypeKind.Date;
                var factor = isDateToTime ? TimeSpan.MicrosecondsPerDay : NumberText.PowersOfTen[target.Type.Scale - source.Type.Scale];
                longs.Append(values[row] * factor);
                break;
            case (_, FixedVector<Int128> wide):
                var unscaled = source is FixedVector<long> narrow ? narrow[row] : ((FixedVector<Int128>)source)[row];
                wide.Append(unscaled * NumberText.PowerOfTen(target.Type.Scale - source.Type.Scale));
                break;
            case (StructVector record, StructVector wider):
                AppendStruct(record, row, wider);
                break;
            case (ListVector list, ListVector wider):
                for (var i = 0; i < list.Items.Length; i++)
                {
                    for (var item = list.StartOf(row); item < list.EndOf(row); item++)
                        AppendWidened(list.Items[i], item, wider.Items[i]);
                }

                wider.EndRow();
                break;
            default:
                throw new InvalidOperationException($"{source.Type} does not widen to {target.Type}.");
        }
    }

    private static void AppendStruct(StructVector record, int row, StructVector wider)
    {
        for (var i = 0; i < wider.Fields.Length; i++)
        {
            if (record.Type.Children.IndexOf(wider.Type.Children[i].Name) is >= 0 and var match)
                AppendWidened(record.Fields[match], row, wider.Fields[i]);
            else
                wider.Fields[i].AppendNull();
        }

        wider.EndRow();
    }

    private ColumnVector Fill(int column, ColumnVector? source, int rows)
    {
        // A constant column is the same in every batch, so only its length changes.
        var vector = _own[column] ??= ColumnVector.Create(wanted[column].Type);
        vector.Truncate(source is null ? Math.Min(rows, vector.Count) : 0);
        var constant = constants?.GetValueOrDefault(column);
        for (var row = vector.Count; row < rows; row++)
        {
            if ((source ?? constant) is { } from)
                AppendWidened(from, source is null ? 0 : row, vector);
            else
                vector.AppendNull();
        }

        return vector;
    }
}
