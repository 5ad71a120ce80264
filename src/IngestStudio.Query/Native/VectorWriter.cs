using System.Numerics;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Query.Native;

/// <summary>Copies a run of our rows to the start of a DuckDB vector.</summary>
internal static unsafe class VectorWriter
{
    public static void Write(ColumnVector source, int start, int count, nint target)
    {
        var data = Duck.VectorGetData(target);
        switch (source)
        {
            case FixedVector<long> values:
                WriteIntegers(values.Values.Slice(start, count), DuckTypes.Width(source.Type), data);
                break;
            case FixedVector<double> values when source.Type.Kind == TypeKind.Float:
                Narrow(values.Values.Slice(start, count), (float*)data);
                break;
            case FixedVector<double> values:
                values.Values.Slice(start, count).CopyTo(new Span<double>(data, count));
                break;
            case FixedVector<Int128> values:
                values.Values.Slice(start, count).CopyTo(new Span<Int128>(data, count));
                break;
            case BytesVector values:
                for (var row = 0; row < count; row++)
                    WriteBytes(values[start + row], target, (StringCell*)data, row);
                break;
            case StructVector { Fields: [] }:
                for (var row = 0; row < count; row++)
                    WriteBytes("{}"u8, target, (StringCell*)data, row);
                break;
            case StructVector record:
                WriteFields(record.Fields, start, count, target);
                break;
            case ListVector list:
                WriteLists(list, start, count, target, (ListCell*)data);
                break;
        }

        if (source.NullCount > 0)
            WriteNulls(source, start, count, target);
    }

    private static void WriteIntegers(ReadOnlySpan<long> values, int width, void* data)
    {
        if (width == sizeof(long))
            values.CopyTo(new Span<long>(data, values.Length));
        else if (width == sizeof(int))
            Narrow(values, (int*)data);
        else if (width == sizeof(short))
            Narrow(values, (short*)data);
        else
            Narrow(values, (sbyte*)data);
    }

    private static void Narrow<TWide, TNarrow>(ReadOnlySpan<TWide> values, TNarrow* target)
        where TWide : INumberBase<TWide>
        where TNarrow : unmanaged, INumberBase<TNarrow>
    {
        for (var i = 0; i < values.Length; i++)
            target[i] = TNarrow.CreateTruncating(values[i]);
    }

    private static void WriteBytes(ReadOnlySpan<byte> value, nint target, StringCell* cells, int row)
    {
        if (value.Length <= StringCell.MostInlined)
        {
            cells[row] = new StringCell { Length = value.Length };
            value.CopyTo(new Span<byte>(cells[row].Inlined, StringCell.MostInlined));
            return;
        }

        fixed (byte* bytes = value)
            Duck.VectorAssignStringElementLen(target, row, bytes, value.Length);
    }

    private static void WriteFields(ColumnVector[] fields, int start, int count, nint target)
    {
        for (var i = 0; i < fields.Length; i++)
            Write(fields[i], start, count, Duck.StructVectorGetChild(target, i));
    }

    private static void WriteLists(ListVector list, int start, int count, nint target, ListCell* cells)
    {
        var first = list.StartOf(start);
        var items = list.StartOf(start + count) - first;
        for (var row = 0; row < count; row++)
            cells[row] = new ListCell(list.StartOf(start + row) - first, list.EndOf(start + row) - list.StartOf(start + row));
        if (Duck.ListVectorReserve(target, items) != 0 || Duck.ListVectorSetSize(target, items) != 0)
            throw new QueryException($"There is no memory for arrays with {items:N0} items.");
        if (list.Items is [var elements])
            Write(elements, first, items, Duck.ListVectorGetChild(target));
        else
            WriteFields(list.Items, first, items, Duck.ListVectorGetChild(target));
    }

    private static void WriteNulls(ColumnVector source, int start, int count, nint target)
    {
        Duck.VectorEnsureValidityWritable(target);
        var validity = Duck.VectorGetValidity(target);
        for (var row = 0; row < count; row++)
        {
            if (source.IsNull(start + row))
                validity[row >> 6] &= ~(1UL << row);
        }
    }
}
