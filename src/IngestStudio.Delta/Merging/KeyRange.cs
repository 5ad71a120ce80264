using IngestStudio.Formats.Columns;

namespace IngestStudio.Delta;

/// <summary>The least and greatest value of each key column, so that files outside them need not be opened.</summary>
internal sealed class KeyRange(Schema schema, int[] key)
{
    private readonly ColumnRange[] _columns =
        [.. key.Where(i => FileSkipping.IsOrdered(schema[i].Type)).Select(i => new ColumnRange(schema[i], i))];

    public void Add(ColumnBatch batch)
    {
        foreach (var column in _columns)
            column.Add(batch);
    }

    public RowFilter ToFilter() => new RowFilter.And([.. _columns.Select(column => column.ToFilter())]);

    private sealed class ColumnRange(Column column, int position)
    {
        private readonly ColumnVector _min = ColumnVector.Create(column.Type);
        private readonly ColumnVector _max = ColumnVector.Create(column.Type);
        private bool _hasNulls;

        public void Add(ColumnBatch batch)
        {
            var values = batch.Vectors[position];
            _hasNulls |= values.NullCount > 0;
            for (var row = 0; row < batch.RowCount; row++)
            {
                if (values.IsNull(row))
                    continue;
                Extend(_min, -1, values, row);
                Extend(_max, 1, values, row);
            }
        }

        public RowFilter.Or ToFilter()
        {
            RowFilter[] nulls = _hasNulls ? [new RowFilter.IsNull(column.Name)] : [];
            return new(_min.Count == 0
                ? nulls
                : [.. nulls, new RowFilter.And([Bound(Relation.GreaterOrEqual, _min), Bound(Relation.LessOrEqual, _max)])]);
        }

        private static void Extend(ColumnVector bound, int direction, ColumnVector values, int row)
        {
            if (bound.Count > 0 && Math.Sign(ValueOrder.Compare(values, row, bound, 0)) != direction)
                return;
            bound.Truncate(0);
            bound.AppendFrom(values, row);
        }

        private RowFilter.Compare Bound(Relation relation, ColumnVector value) => new(column.Name, relation, ValueText.Format(value, 0)!);
    }
}
