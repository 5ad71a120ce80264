using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Charts;

/// <summary>
/// The points of a scatter chart. Each draws a lot and the highest are kept, which is a fair sample in any order of merging.
/// </summary>
internal sealed class PointSample(ChartSpec spec, ChartColumns columns, int seed) : IChartCollector
{
    public const int MaxPoints = 5000;

    private readonly PriorityQueue<Point, double> _points = new();
    private readonly Random _lots = new(seed);
    private readonly ChartAxis _axis = columns.KeyType.IsNumeric
        ? ChartAxis.Number
        : columns.KeyType.IsTemporal ? ChartAxis.Date : ChartAxis.Category;
    private DataType _seriesType = DataType.Text;
    private long _rows;
    private long _drawable;

    public void Add(ColumnBatch batch)
    {
        var (keys, series) = (batch.Vectors[columns.Key], columns.Series < 0 ? null : batch.Vectors[columns.Series]);
        (_rows, _seriesType) = (_rows + batch.RowCount, series?.Type ?? _seriesType);
        for (var value = 0; value < columns.Values.Length; value++)
        {
            var values = batch.Vectors[columns.Values[value]];
            for (var row = 0; row < batch.RowCount; row++)
            {
                if (!IsDrawable(keys, row) || !IsDrawable(values, row))
                    continue;
                _drawable++;
                var lot = _lots.NextDouble();
                if (!Wins(lot))
                    continue;
                var group = series is null ? default : GroupKey.Of(series, row);
                Keep(new Point(GroupKey.Of(keys, row), ValueText.ToDouble(values, row), group, value), lot);
            }
        }
    }

    public void Merge(IChartCollector other)
    {
        var part = (PointSample)other;
        (_rows, _drawable, _seriesType) = (_rows + part._rows, _drawable + part._drawable, part._rows > 0 ? part._seriesType : _seriesType);
        foreach (var (point, lot) in part._points.UnorderedItems)
            Keep(point, lot);
    }

    public ChartData Build()
    {
        var points = _points.UnorderedItems.Select(item => item.Element).OrderBy(point => point.X).ThenBy(point => point.Y).ToList();
        var lastSeries = GroupTable.LastKept(points.Select(point => point.Series), GroupTable.MaxSeries);
        var notes = new List<string>();
        if (_drawable > points.Count)
            notes.Add($"A random sample of {Chart.Number(points.Count)} of {Chart.Number(_drawable)} points is shown.");
        if ((_rows * columns.Values.Length) - _drawable is > 0 and var missing)
            notes.Add(Chart.LeftOut(missing, "point", " with a null, infinite or NaN coordinate"));
        if (lastSeries is not null)
            notes.Add(ChartNames.MergedSeries(spec));

        var traces = points
            .GroupBy(point => (Series: GroupTable.KeepUpTo(lastSeries, point.Series), point.Value))
            .OrderBy(group => group.Key)
            .Select(group => new ChartTrace(
                ChartNames.Trace(spec, group.Key.Series.Label(_seriesType), group.Key.Value),
                [.. group.Select(point => point.X.On(_axis, columns.KeyType))],
                [.. group.Select(point => (double?)point.Y)]));
        return new ChartData(spec, _axis, string.Join(", ", spec.Values), [.. traces], _rows, notes);
    }

    private static bool IsDrawable(ColumnVector vector, int row) =>
        !vector.IsNull(row) && (vector is not FixedVector<double> numbers || double.IsFinite(numbers[row]));

    private bool Wins(double lot) => _points.Count < MaxPoints || (_points.TryPeek(out _, out var lowest) && lot > lowest);

    private void Keep(Point point, double lot)
    {
        if (_points.Count < MaxPoints)
            _points.Enqueue(point, lot);
        else
            _points.EnqueueDequeue(point, lot);
    }

    private readonly record struct Point(GroupKey X, double Y, GroupKey Series, int Value);
}
