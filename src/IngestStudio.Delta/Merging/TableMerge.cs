using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Delta;

/// <summary>A merge that is ready to be committed.</summary>
internal sealed record MergeResult(
    IReadOnlyList<string> Key, IReadOnlyList<AddFile> Files, Replacement Replacement, long Inserted, long Updated)
{
    public CommitDetails Describe(CommitDetails details) => details with
    {
        Operation = "MERGE",
        Parameters = new Dictionary<string, string>
        {
            ["predicate"] = string.Join(" AND ", Key.Select(name => $"target.{name} <=> source.{name}")),
        },
        Metrics = new Dictionary<string, long>(details.Metrics)
        {
            ["numTargetRowsInserted"] = Inserted,
            ["numTargetRowsUpdated"] = Updated,
        },
    };
}

/// <summary>
/// Upserts by key, copy on write. The source comes staged as data files that were never committed, so it can be read several times:
/// for its size and key range, to find the files that hold its keys, and to join it with those.
/// </summary>
internal sealed class TableMerge
{
    /// <summary>What a row costs in the join's dictionary, beside its values.</summary>
    private const int BytesPerKey = 96;

    private readonly DeltaDataset _table;
    private readonly bool[] _isInSource;
    private readonly int[] _key;
    private readonly int[] _keyAlone;

    /// <param name="table">With the columns that it will have.</param>
    /// <param name="isInSource">For each of them, whether the source provides it.</param>
    /// <exception cref="DeltaException">These columns cannot be the key.</exception>
    public TableMerge(DeltaDataset table, IReadOnlyList<string> key, bool[] isInSource)
    {
        (_table, _isInSource) = (table, isInSource);
        _key = key is [_, ..] ? [.. key.Select(FindKeyColumn).Distinct()] : throw Refusal("a merge needs at least one key column.");
        _keyAlone = [.. Enumerable.Range(0, _key.Length)];
        StagingSchema = new Schema(table.Schema.Select((column, i) => isInSource[i] ? column : column with { IsNullable = true }));
    }

    /// <summary>The table's schema, except that what the source lacks may be null: an update does not need it.</summary>
    public Schema StagingSchema { get; }

    /// <inheritdoc cref="DataFileWriter.Run"/>
    public Guid? Run { get; init; }

    /// <summary>The result's files are new, or else the staged ones. If it throws, it leaves no new file.</summary>
    /// <param name="memoryBytes">About the most that is held of the source.</param>
    /// <exception cref="DeltaException">The source has a key twice, or an inserted row lacks a required value.</exception>
    public MergeResult Apply(IReadOnlyList<AddFile> staged, long memoryBytes, CancellationToken cancellation)
    {
        var source = _table.WithFiles(staged);
        var (range, rows, bytes) = (new KeyRange(_table.Schema, _key), 0L, 0L);
        foreach (var batch in Batches.Of(source, cancellation))
        {
            range.Add(batch);
            (rows, bytes) = (rows + batch.RowCount, bytes + batch.ByteSize + ((long)BytesPerKey * batch.RowCount));
        }

        var scope = range.ToFilter();
        var touched = FindTouched(source, _table.Skipping(scope).Files, memoryBytes, cancellation);
        var result = new MergeResult([.. _key.Select(i => _table.Schema[i].Name)], staged, new(touched) { Scope = scope }, rows, 0);
        var buckets = (int)(bytes / memoryBytes) + 1;
        if (touched.Count > 0 || !StagingSchema.Equals(_table.Schema))
            return Rewrite(source, result, buckets, cancellation);

        // Nothing but inserts: the staged files are the result, once their keys are known to be unique.
        using var keys = new KeyBuckets(source.WithColumns(_key), _keyAlone, buckets, cancellation);
        var index = new KeyJoin(_table.WithColumns(_key), _keyAlone);
        for (var bucket = 0; bucket < buckets; bucket++)
            index.Load(keys.Read(bucket));
        return result;
    }

    private MergeResult Rewrite(DeltaDataset source, MergeResult result, int buckets, CancellationToken cancellation)
    {
        using var newRows = new KeyBuckets(source, _key, buckets, cancellation);
        using var oldRows = new KeyBuckets(_table.WithFiles(result.Replacement.Removed), _key, buckets, cancellation);
        using var writer = new DataFileWriter(_table.Snapshot.Location, _table.Schema, _table.Snapshot.PartitionColumns)
        {
            FileBytes = TableCompaction.TargetBytes,
            Run = Run,
        };
        var join = new KeyJoin(_table, _key);
        for (var bucket = 0; bucket < buckets; bucket++)
        {
            join.Load(newRows.Read(bucket));
            foreach (var batch in oldRows.Read(bucket))
                writer.Write(join.Update(batch, _isInSource));
            foreach (var batch in join.Unmatched())
                writer.Write(batch);
        }

        return result with { Files = writer.Finish(), Inserted = join.Inserted, Updated = join.Updated };
    }

    /// <summary>Compares hashes, as many at a time as fit in memory. A collision only rewrites a file without need.</summary>
    private List<AddFile> FindTouched(
        DeltaDataset source, IReadOnlyList<AddFile> candidates, long memoryBytes, CancellationToken cancellation)
    {
        var touched = new List<AddFile>();
        var perPass = (int)Math.Clamp(memoryBytes / (2 * sizeof(ulong)), 1, 1 << 26);
        foreach (var hashes in candidates.Count == 0 ? [] : Hashes(source, cancellation).Chunk(perPass))
        {
            Array.Sort(hashes);
            var open = candidates.Except(touched).ToList();
            var isHit = InParallel.Map(
                open,
                file => Hashes(_table.WithFiles([file]), cancellation).Any(hash => Array.BinarySearch(hashes, hash) >= 0),
                cancellation);
            touched.AddRange(open.Where((_, i) => isHit[i]));
        }

        return touched;
    }

    private IEnumerable<ulong> Hashes(DeltaDataset rows, CancellationToken cancellation)
    {
        var key = new RowKey(_keyAlone);
        foreach (var batch in Batches.Of(rows.WithColumns(_key), cancellation))
        {
            for (var row = 0; row < batch.RowCount; row++)
                yield return key.HashOf(batch.Vectors, row);
        }
    }

    private int FindKeyColumn(string name) => DeltaSchema.IndexOf(_table.Schema, name) switch
    {
        var i when i < 0 || !_isInSource[i] => throw Refusal($"the source has no column '{name}' to merge by. Its columns are "
            + $"{string.Join(", ", _table.Schema.Where((_, position) => _isInSource[position]).Select(column => column.Name))}."),
        var i when _table.Schema[i].Type.IsNested => throw Refusal($"'{name}' is of type {_table.Schema[i].Type}, which cannot be a key."),
        var i => i,
    };

    private DeltaException Refusal(string reason) => new(_table.Snapshot.Location, reason);
}
