using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>A table as it was when a load began.</summary>
internal interface ILoadTarget
{
    /// <summary>As messages show it.</summary>
    string Name { get; }

    /// <summary>Null if there is no table yet.</summary>
    Schema? Schema { get; }

    /// <summary>-1 where there is none.</summary>
    long Version { get; }

    /// <summary>Where a run's rejected rows go, and that file's address.</summary>
    (LakeLocation File, string Address) RejectsOf(Guid run);

    /// <summary>The same columns under the names and types that this kind of table allows.</summary>
    Schema Storable(Schema schema);

    /// <summary>A vector whose one row is the column's highest value; null if the table has no such value.</summary>
    ColumnVector? Highest(int column, CancellationToken cancellation);

    /// <summary>Checks a write, and writes nothing yet.</summary>
    /// <param name="schema">The table's columns afterwards.</param>
    /// <param name="isInSource">For each of them, whether the source provides it.</param>
    /// <exception cref="StudioException">The write is refused.</exception>
    ITargetWrite Prepare(Schema schema, bool[] isInSource, LoadDefinition definition, RunInfo run);
}

/// <summary>One all-or-nothing write. Disposing it before it is committed leaves the table as it was.</summary>
internal interface ITargetWrite : IDisposable
{
    /// <summary>The columns of the batches that it takes.</summary>
    Schema RowSchema { get; }

    /// <summary>Whether slices must come whole and one after another, because a slice cannot be taken back.</summary>
    bool IsSequential { get; }

    /// <summary>The names of the partition columns.</summary>
    IReadOnlyList<string> Partitions { get; }

    /// <summary>After a failed commit: whether it may have landed all the same.</summary>
    bool MayHaveCommitted { get; }

    ISliceOutput BeginSlice();

    /// <summary>Gives <paramref name="counts"/> back with the version and what else the commit found out.</summary>
    LoadResult Commit(LoadResult counts, Action<LoadPhase> enter, CancellationToken cancellation);
}

/// <summary>Takes the rows of one slice. Disposing it before <see cref="Accept"/> takes them back.</summary>
internal interface ISliceOutput : IDisposable
{
    void Write(ColumnBatch batch);

    /// <summary>Still on the slice's thread.</summary>
    void Finish();

    /// <summary>Called for one slice at a time.</summary>
    void Accept();
}
