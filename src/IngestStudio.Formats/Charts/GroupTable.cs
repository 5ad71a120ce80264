using System.Runtime.InteropServices;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Charts;

/// <summary>
/// Tallies by key and series. When there are too many keys, an axis gets wider buckets, and other keys beyond the first in order
/// are merged into one. Neither depends on the order of rows, so every group that is shown is exact however the file was sliced.
/// </summary>
internal sealed class GroupTable(ChartSpec spec, ChartColumns columns) : IChartCollector
{
    public const int MaxPoints = 2000;
    public const int MaxKeys = 10_000;
    public const int MaxSeries = 12;

    private Dictionary<(GroupKey Key, GroupKey Series), Tally[]> _cells = [];
    private GroupKey? _lastKey;
    private GroupKey? _lastSeries;
    private int _compactAt = 2 * MaxKeys;

    public ChartSpec Spec => spec;

    public ChartColumns Columns => columns;

    public IReadOnlyDictionary<(GroupKey Key, GroupKey Series), Tally[]> Cells => _cells;

    public Buckets Buckets { get; private set; } = new(columns.KeyType, 0);

    public DataType SeriesType { get; private set; } = DataType.Text;

    public long Rows { get; private set; }

    /// <summary>Values that are NaN or infinite.</summary>
    public long NotFinite { get; private set; }

    public bool HasAxis => spec.Kind != ChartKind.Pie && (columns.KeyType.IsNumeric || columns.KeyType.IsTemporal);

    /// <summary>After one tally for each value comes one that counts the rows.</summary>
    public int RowTally => columns.Values.Length;

    public void Add(ColumnBatch batch)
    {
        var (keys, series) = (batch.Vectors[columns.Key], columns.Series < 0 ? null : batch.Vectors[columns.Series]);
        SeriesType = series?.Type ?? SeriesType;
        Rows += batch.RowCount;
        for (var row = 0; row < batch.RowCount; row++)
        {
            var tallies = Cell(GroupKey.Of(keys, row), series is null ? default : GroupKey.Of(series, row));
            tallies[RowTally] = tallies[RowTally].Plus(Tally.Of(1));
            for (var i = 0; i < columns.Values.Length; i++)
            {
                var values = batch.Vectors[columns.Values[i]];
                if (values.IsNull(row))
                    continue;
                if (ValueText.ToDouble(values, row) is var value && double.IsFinite(value))
                    tallies[i] = tallies[i].Plus(Tally.Of(value));
                else
                    NotFinite++;
            }

            if (_cells.Count > _compactAt)
                Compact();
        }
    }

    public void Merge(IChartCollector other)
    {
        var part = (GroupTable)other;
        (Rows, NotFinite, SeriesType) = (Rows + part.Rows, NotFinite + part.NotFinite, part.Rows > 0 ? part.SeriesType : SeriesType);
        var limits = (Buckets, _lastKey, _lastSeries);
        Buckets = part.Buckets.Level > Buckets.Level ? part.Buckets : Buckets;
        (_lastKey, _lastSeries) = (new[] { _lastKey, part._lastKey }.Min(), new[] { _lastSeries, part._lastSeries }.Min());
        if (limits != (Buckets, _lastKey, _lastSeries))
            Regroup(key => key);
        AddCells(part._cells, key => key);
        if (_cells.Count > _compactAt)
            Compact();
    }

    public ChartData Build()
    {
        Compact();
        return new GroupChart(this).Build();
    }

    /// <summary>Moves every group to a new key, merging those that meet.</summary>
    public void Regroup(Func<GroupKey, GroupKey> move)
    {
        var before = _cells;
        _cells = [];
        AddCells(before, move);
    }

    /// <summary>The last of the first <paramref name="limit"/> keys, if there are more than that.</summary>
    public static GroupKey? LastKept(IEnumerable<GroupKey> keys, int limit) =>
        keys.Where(key => key != GroupKey.Other).Distinct().Order().Skip(limit - 1).Take(2).ToList() is [var last, _] ? last : null;

    public static GroupKey KeepUpTo(GroupKey? last, GroupKey key) => last is { } limit && key.CompareTo(limit) > 0 ? GroupKey.Other : key;

    private void Compact()
    {
        var keys = _cells.Keys.Select(cell => cell.Key).ToHashSet();
        for (; HasAxis && keys.Count > MaxPoints && Buckets.CanWiden; keys = [.. keys.Select(Buckets.Place)])
            Buckets = Buckets.Wider;
        _lastKey = LastKept(keys, MaxKeys) ?? _lastKey;
        _lastSeries = LastKept(_cells.Keys.Select(cell => cell.Series), MaxSeries) ?? _lastSeries;
        Regroup(key => key);
        _compactAt = 2 * Math.Max(MaxKeys, _cells.Count);
    }

    private void AddCells(Dictionary<(GroupKey Key, GroupKey Series), Tally[]> cells, Func<GroupKey, GroupKey> move)
    {
        foreach (var ((key, series), tallies) in cells)
        {
            var target = Cell(move(key), series);
            for (var i = 0; i < tallies.Length; i++)
                target[i] = target[i].Plus(tallies[i]);
        }
    }

    private Tally[] Cell(GroupKey key, GroupKey series) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_cells, (KeepUpTo(_lastKey, Buckets.Place(key)), KeepUpTo(_lastSeries, series)), out _)
            ??= new Tally[RowTally + 1];
}
