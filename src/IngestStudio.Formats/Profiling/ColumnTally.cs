using System.Globalization;
using System.IO.Hashing;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Profiling;

/// <summary>The running profile of one column.</summary>
internal sealed class ColumnTally(string name, DataType type)
{
    private const int MostBars = 10;
    private const int LongestLabel = 200;

    private readonly DistinctCounter _distinct = new();
    private readonly RangeCounter _ranges = new(isWhole: !type.IsNumeric || type.IsInteger);
    private readonly ColumnVector _min = ColumnVector.Create(type);
    private readonly ColumnVector _max = ColumnVector.Create(type);
    private readonly bool _isLabelled = type.Kind is TypeKind.Text or TypeKind.Binary or TypeKind.Boolean;
    private long _nulls;

    public void Take(ColumnVector vector, int rows)
    {
        for (var row = 0; row < rows; row++)
        {
            if (vector.IsNull(row))
            {
                _nulls++;
            }
            else if (vector is ListVector list)
            {
                _ranges.Add(list.EndOf(row) - list.StartOf(row));
            }
            else
            {
                if (_distinct.Add(XxHash3.HashToUInt64(ValueBytes.Of(vector, row))) is { } isNew && _isLabelled)
                    isNew.Label = Label(vector, row);
                var measure = vector is BytesVector text ? text[row].Length : ValueText.ToDouble(vector, row);
                _ranges.Add(measure);
                if (!double.IsNaN(measure))
                    Stretch(vector, row);
            }
        }
    }

    public void Include(ColumnTally other)
    {
        _nulls += other._nulls;
        _distinct.Include(other._distinct);
        _ranges.Include(other._ranges);
        foreach (var extreme in other._min.Count > 0 ? new[] { other._min, other._max } : [])
            Stretch(extreme, 0);
    }

    public ColumnProfile ToProfile()
    {
        var kind = _isLabelled && _distinct.IsExact && _distinct.Commonest.FirstOrDefault() is not { Count: 1 } ? HistogramKind.Values
            : type.IsNumeric || type.IsTemporal ? HistogramKind.Ranges : type == DataType.Boolean
                ? HistogramKind.Values : HistogramKind.Lengths;
        var bars = kind == HistogramKind.Values
            ? _distinct.Commonest.Take(MostBars).Select(value => new HistogramBar(value.Label!, value.Count))
            : _ranges.ToBars()
                .Select(bar => new HistogramBar(bar.From == bar.To ? Bound(bar.From) : $"{Bound(bar.From)} – {Bound(bar.To)}", bar.Count));
        var (min, max) = _min.Count > 0 ? (Label(_min, 0), Label(_max, 0)) : (null, null);
        return new ColumnProfile(name, type, _nulls, type.IsNested ? null : _distinct.Count, _distinct.IsExact, min, max, kind, [.. bars]);

        string Bound(double value) =>
            type.IsTemporal ? ValueText.FormatLong((long)value, type).Split('.')[0] : value.ToString("G15", CultureInfo.InvariantCulture);
    }

    private static string Label(ColumnVector vector, int row) => CellText.Shorten(ValueText.Format(vector, row)!, LongestLabel);

    private static void Set(ColumnVector extreme, ColumnVector vector, int row)
    {
        extreme.Truncate(0);
        extreme.AppendFrom(vector, row);
    }

    private void Stretch(ColumnVector vector, int row)
    {
        if (_min.Count == 0 || ValueOrder.Compare(vector, row, _min, 0) < 0)
            Set(_min, vector, row);
        if (_max.Count == 0 || ValueOrder.Compare(vector, row, _max, 0) > 0)
            Set(_max, vector, row);
    }
}
