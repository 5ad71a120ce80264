using IngestStudio.Formats.Columns;
using Parquet.Meta;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Reads whole rows of one leaf, across pages: their levels, and the values that are not null.</summary>
internal sealed class LeafReader(FileField field, ChunkPages pages) : IDisposable
{
    private const int Step = 2048;
    private const int MaxEntries = 1 << 25;

    // Repetition levels are decoded ahead, because only the next entry tells that a row has ended.
    private readonly int[] _ahead = new int[field.Levels.Repetition > 0 ? Step : 0];
    private int[] _definitions = [];
    private int[] _repetitions = [];
    private int[] _scratch = [];
    private int _aheadStart;
    private int _aheadEnd;
    private int _leftInPage;
    private int _count;

    /// <summary>Of the rows read last.</summary>
    public ReadOnlySpan<int> Definitions => _definitions.AsSpan(0, _count);

    /// <summary>Of the rows read last; all 0 for a leaf that is in no list.</summary>
    public ReadOnlySpan<int> Repetitions => _repetitions.AsSpan(0, _count);

    public void Begin(RowGroup group)
    {
        Damage.Require(field.Leaf!.Value.Index < group.Columns.Count, "The row group lacks the column.");
        pages.Begin(group.Columns[field.Leaf.Value.Index]);
        (_leftInPage, _aheadStart, _aheadEnd) = (0, 0, 0);
    }

    public void End() => Damage.Require(_leftInPage == 0 && pages.EntriesAhead <= 0, "The column has more rows than its row group.");

    public void Read(int rows, ColumnVector values)
    {
        _count = 0;
        while ((rows > 0 || _ahead.Length > 0) && (_leftInPage > 0 || (_leftInPage = pages.NextPage()) > 0))
        {
            var entries = _ahead.Length > 0 ? CountRepeated(ref rows) : Math.Min(rows, _leftInPage);
            if (entries == 0)
                break;
            rows -= _ahead.Length > 0 ? 0 : entries;
            Take(entries, values);
        }

        Damage.Require(rows == 0, "The column has fewer rows than its row group.");
    }

    public void Dispose() => pages.Dispose();

    /// <summary>How many of the next entries belong to the rows that are still wanted.</summary>
    private int CountRepeated(ref int rows)
    {
        if (_aheadStart == _aheadEnd)
        {
            (_aheadStart, _aheadEnd) = (0, Math.Min(Step, _leftInPage));
            var deepest = pages.Repetitions!.Read(_ahead.AsSpan(0, _aheadEnd));
            Damage.Require(deepest <= field.Levels.Repetition, "A repetition level is out of range.");
        }

        Damage.Require(_count > 0 || _ahead[_aheadStart] == 0, "The column starts in the middle of a list.");
        var end = _aheadStart;
        for (; end < _aheadEnd && (rows > 0 || _ahead[end] != 0); end++)
            rows -= _ahead[end] == 0 ? 1 : 0;
        return end - _aheadStart;
    }

    private void Take(int entries, ColumnVector values)
    {
        if (_count + entries > _definitions.Length)
        {
            if (_count + entries > MaxEntries)
                throw new NotSupportedException($"A few rows hold more than {MaxEntries} list items.");
            Array.Resize(ref _definitions, Math.Max(_count + entries, 2 * _count));
            Array.Resize(ref _repetitions, _definitions.Length);
        }

        if (_scratch.Length < entries)
            _scratch = new int[entries];
        if (_ahead.Length > 0)
        {
            _ahead.AsSpan(_aheadStart, entries).CopyTo(_repetitions.AsSpan(_count));
            _aheadStart += entries;
        }

        var definitions = _definitions.AsSpan(_count, entries);
        pages.AppendValues(values, _scratch.AsSpan(0, pages.Definitions is { } levels ? ReadDefinitions(levels, definitions) : entries));
        _count += entries;
        _leftInPage -= entries;
    }

    /// <summary>Returns how many of the entries have a value.</summary>
    private int ReadDefinitions(HybridDecoder levels, Span<int> definitions)
    {
        var isRun = levels.TryTakeRun(definitions.Length, out var level);
        Damage.Require((isRun ? (uint)level : levels.Read(definitions)) <= field.Levels.Defined, "A definition level is out of range.");
        if (!isRun)
            return definitions.Count(field.Levels.Defined);
        VectorCopy.Fill(definitions, level);
        return level == field.Levels.Defined ? definitions.Length : 0;
    }
}
