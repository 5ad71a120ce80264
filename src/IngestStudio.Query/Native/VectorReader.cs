using System.Numerics;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Query.Native;

/// <summary>Appends rows of a flat DuckDB vector to one of ours. Valid while the vector's chunk is.</summary>
internal sealed unsafe class VectorReader
{
    private readonly ColumnVector _target;
    private readonly void* _data;
    private readonly ulong* _validity;
    private readonly VectorReader[] _children;

    public VectorReader(nint source, ColumnVector target)
    {
        _target = target;
        _data = Duck.VectorGetData(source);
        _validity = Duck.VectorGetValidity(source);
        _children = target switch
        {
            StructVector record => Fields(source, record.Fields),
            ListVector { Items: [var elements] } => [new VectorReader(Duck.ListVectorGetChild(source), elements)],
            ListVector map => Fields(Duck.ListVectorGetChild(source), map.Items),
            _ => [],
        };
    }

    public void Append(int start, int count)
    {
        var end = start + count;
        for (var row = start; _validity is not null && row < end; row++)
        {
            if ((_validity[row >> 6] & (1UL << row)) != 0)
                continue;
            AppendValues(start, row - start);
            _target.AppendNull();
            start = row + 1;
        }

        AppendValues(start, end - start);
    }

    private static VectorReader[] Fields(nint source, ColumnVector[] fields) =>
        [.. fields.Select((field, i) => new VectorReader(Duck.StructVectorGetChild(source, i), field))];

    private void AppendValues(int start, int count)
    {
        switch (_target)
        {
            case FixedVector<long> values:
                CopyIntegers(start, values.AppendMany(count));
                break;
            case FixedVector<double> values when _target.Type.Kind == TypeKind.Float:
                Widen<float, double>(start, values.AppendMany(count));
                break;
            case FixedVector<double> values:
                new Span<double>((double*)_data + start, count).CopyTo(values.AppendMany(count));
                break;
            case FixedVector<Int128> values:
                new Span<Int128>((Int128*)_data + start, count).CopyTo(values.AppendMany(count));
                break;
            case BytesVector values:
                for (var cell = (StringCell*)_data + start; count-- > 0; cell++)
                {
                    values.Append(
                        new ReadOnlySpan<byte>(cell->Length <= StringCell.MostInlined ? cell->Inlined : cell->Elsewhere, cell->Length));
                }

                break;
            case StructVector record:
                AppendChildren(start, count);
                while (count-- > 0)
                    record.EndRow();
                break;
            case ListVector list:
                foreach (var cell in new Span<ListCell>((ListCell*)_data + start, count))
                {
                    AppendChildren((int)cell.Offset, (int)cell.Length);
                    list.EndRow();
                }

                break;
        }
    }

    private void AppendChildren(int start, int count)
    {
        foreach (var child in _children)
            child.Append(start, count);
    }

    private void CopyIntegers(int start, Span<long> values)
    {
        var width = DuckTypes.Width(_target.Type);
        if (width == sizeof(long))
            new Span<long>((long*)_data + start, values.Length).CopyTo(values);
        else if (width == sizeof(int))
            Widen<int, long>(start, values);
        else if (width == sizeof(short))
            Widen<short, long>(start, values);
        else
            Widen<sbyte, long>(start, values);
    }

    private void Widen<TNarrow, TWide>(int start, Span<TWide> values)
        where TNarrow : unmanaged, INumberBase<TNarrow>
        where TWide : INumberBase<TWide>
    {
        for (var i = 0; i < values.Length; i++)
            values[i] = TWide.CreateTruncating(((TNarrow*)_data)[start + i]);
    }
}
