using IngestStudio.Delta;

namespace IngestStudio.Loads.Targets;

/// <summary>What the commit of an SQL statement has beyond that of a load.</summary>
/// <param name="Operation">As the table's history shows it.</param>
internal sealed record StatementCommit(string Operation)
{
    /// <summary>Table properties to set when the table is created or replaced.</summary>
    public IReadOnlyDictionary<string, string?>? Properties { get; init; }

    /// <summary>The files whose changed copies are being written. Even with none, any concurrent change of rows conflicts.</summary>
    public IReadOnlyList<AddFile>? Replaced { get; init; }

    public IReadOnlyDictionary<string, long> Metrics { get; init; } = new Dictionary<string, long>();

    public CommitDetails Describe(CommitDetails load) =>
        load with { Operation = Operation, Metrics = load.Metrics.Concat(Metrics).ToDictionary() };
}
