namespace IngestStudio.Formats.Charts;

/// <summary>Decides which of a finished table's groups are drawn, in which order, and says what was merged or left out.</summary>
internal sealed class GroupChart(GroupTable table)
{
    public const int MaxCategories = 40;
    public const int MaxSlices = 12;

    private const int MaxBins = 50;
    private static readonly int[] RoundSteps = [1, 2, 5];

    private readonly ChartSpec _spec = table.Spec;
    private readonly List<string> _notes = [];

    private IEnumerable<GroupKey> Keys => table.Cells.Keys.Select(cell => cell.Key).Distinct();

    private Aggregate Aggregate => _spec.DrawnValues.Count == 0 ? Aggregate.Count : _spec.Aggregate;

    public ChartData Build()
    {
        var binWidth = _spec.Kind == ChartKind.Histogram ? Bin() : 0;
        var axis = !table.HasAxis || (_spec.Kind == ChartKind.Bar && table.Buckets.Level == 0 && Keys.Count() <= MaxCategories)
            ? ChartAxis.Category
            : table.Columns.KeyType.IsTemporal ? ChartAxis.Date : ChartAxis.Number;
        var keys = axis == ChartAxis.Category ? Categories() : Points();
        var series = table.Cells.Keys.Select(cell => cell.Series).Distinct().Order().ToList();
        if (series.Contains(GroupKey.Other))
            _notes.Add(ChartNames.MergedSeries(_spec));
        if (table.NotFinite > 0)
            _notes.Add(Chart.LeftOut(table.NotFinite, "infinite or NaN value"));

        var traces = series.SelectMany(one =>
            Enumerable.Range(0, Math.Max(1, table.RowTally)).Select(value => Trace(one, value, keys, axis)));
        var title = _spec.DrawnValues.Count == 0 ? ChartNames.Rows : $"{Aggregate} of {string.Join(", ", _spec.DrawnValues)}";
        return new ChartData(_spec, axis, title, [.. traces], table.Rows, _notes) { BinWidth = binWidth };
    }

    private ChartTrace Trace(GroupKey series, int value, List<GroupKey> keys, ChartAxis axis) => new(
        ChartNames.Trace(_spec, series.Label(table.SeriesType), value),
        [.. keys.Select(key => key.On(axis, table.Columns.KeyType))],
        [.. keys.Select(key => (table.Cells.GetValueOrDefault((key, series))?[value] ?? default).Result(Aggregate))]);

    private List<GroupKey> Points()
    {
        var unplaced = table.Cells.Where(cell => !cell.Key.Key.IsOnAxis).Sum(cell => cell.Value[table.RowTally].Count);
        if (unplaced > 0)
            _notes.Add(Chart.LeftOut(unplaced, "row", $" with no {_spec.Key} to plot"));
        if (table.Buckets.Level > 0 && _spec.Kind != ChartKind.Histogram)
            _notes.Add($"{_spec.Key} has too many values to draw each, so it is grouped by {table.Buckets.Name}.");
        return [.. Keys.Where(key => key.IsOnAxis).Order()];
    }

    private List<GroupKey> Categories()
    {
        var (limit, ranked) = (_spec.Kind == ChartKind.Pie ? MaxSlices : MaxCategories, Ranked());
        var followsKeys = table.HasAxis || _spec.Kind is ChartKind.Line or ChartKind.Area;
        if (Keys.Contains(GroupKey.Other))
            _notes.Add($"{_spec.Key} has over {Chart.Number(GroupTable.MaxKeys)} values. Later ones, in sort order, are in (other).");
        if (ranked.Count > (_spec.Kind is ChartKind.Line or ChartKind.Area ? GroupTable.MaxPoints : limit))
        {
            var kept = ranked.Take(limit).ToHashSet();
            _notes.Add($"The {limit} largest of {Chart.Number(ranked.Count)} groups are shown; the rest are in (other).");
            table.Regroup(key => kept.Contains(key) ? key : GroupKey.Other);
            ranked = Ranked();
        }

        if (_spec.Kind == ChartKind.Pie && table.Cells.Values.Count(tallies => tallies[0].Result(Aggregate) < 0) is > 0 and var negative)
            _notes.Add(Chart.LeftOut(negative, "negative group"));
        return followsKeys ? [.. Keys.Order()] : [.. ranked, .. Keys.Where(key => key == GroupKey.Other)];
    }

    private List<GroupKey> Ranked() => [.. table.Cells
        .Where(cell => cell.Key.Key != GroupKey.Other)
        .GroupBy(cell => cell.Key.Key, cell => cell.Value[0])
        .OrderByDescending(group => group.Aggregate((all, one) => all.Plus(one)).Result(Aggregate))
        .ThenBy(group => group.Key)
        .Select(group => group.Key)];

    /// <summary>Merges the keys into bins of a round width, which is a whole number of the buckets that they are in.</summary>
    private double Bin()
    {
        var positions = Keys.Where(key => key.IsOnAxis).Select(key => key.Position).DefaultIfEmpty().ToList();
        var bins = Math.Clamp(2 * Math.Sqrt(table.Rows), 5, MaxBins);
        var least = Math.Max((positions.Max() / bins) - (positions.Min() / bins), table.Buckets.Width);
        if (table.Columns.KeyType.IsInteger || positions.Count == 1)
            least = Math.Max(least, 1);
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        var width = RoundSteps.Select(step => step * power).FirstOrDefault(candidate => candidate >= least, 10 * power);

        // Bin starts are whole buckets already, so the table's own bucketing leaves them in place.
        table.Regroup(key => key.IsOnAxis ? new GroupKey(Buckets.StepOf(key.Position, width) * width, null) : key);
        return width;
    }
}
