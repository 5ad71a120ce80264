namespace IngestStudio.Formats.Columns;

/// <summary>Copies many rows at once, a column at a time.</summary>
internal static class VectorCopy
{
    public static void Append(ColumnBatch target, ColumnBatch source)
    {
        for (var i = 0; i < target.Vectors.Length; i++)
        {
            if (source.Vectors[i] is FixedVector<long> { NullCount: 0 } values)
            {
                values.Values[..source.RowCount].CopyTo(((FixedVector<long>)target.Vectors[i]).AppendMany(source.RowCount));
                continue;
            }

            for (var row = 0; row < source.RowCount; row++)
                target.Vectors[i].AppendFrom(source.Vectors[i], row);
        }

        target.RowCount += source.RowCount;
    }

    /// <summary>Makes <paramref name="target"/> hold just these rows of <paramref name="source"/>, and returns it.</summary>
    public static ColumnBatch Pick(ColumnBatch target, ColumnBatch source, ReadOnlySpan<int> rows)
    {
        target.Truncate(0);
        for (var i = 0; i < target.Vectors.Length; i++)
            Gather(target.Vectors[i], source.Vectors[i], rows);
        target.RowCount = rows.Length;
        return target;
    }

    public static void Gather(ColumnVector target, ColumnVector source, ReadOnlySpan<int> rows)
    {
        if (source is FixedVector<long> { NullCount: 0 } longs)
        {
            Gather(((FixedVector<long>)target).AppendMany(rows.Length), longs.Values, rows);
        }
        else if (source is FixedVector<double> { NullCount: 0 } doubles)
        {
            Gather(((FixedVector<double>)target).AppendMany(rows.Length), doubles.Values, rows);
        }
        else
        {
            foreach (var row in rows)
                target.AppendFrom(source, row);
        }
    }

    /// <summary>The span's own method is compiled at run time, so a short command would run it unoptimised.</summary>
    public static void Fill<T>(Span<T> target, T value)
    {
        if (target.IsEmpty)
            return;
        target[0] = value;
        for (var done = 1; done < target.Length; done *= 2)
            target[..Math.Min(done, target.Length - done)].CopyTo(target[done..]);
    }

    private static void Gather<T>(Span<T> target, ReadOnlySpan<T> source, ReadOnlySpan<int> rows)
    {
        for (var i = 0; i < rows.Length; i++)
            target[i] = source[rows[i]];
    }
}
