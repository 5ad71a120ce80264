using IngestStudio.Access;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Files;

/// <summary>The changes that users make to tables by hand. Calls block.</summary>
internal sealed class TableChanges(Gate gate)
{
    /// <summary>A job in the caller's name.</summary>
    public TableJob NewJob(CancellationToken cancellation) => new(cancellation) { User = gate.Caller.Name };

    public TableChange Restore(LakeLocation table, long version, TableJob job) => gate.Run(
        Role.Engineer, "Restore table", $"{table} to version {version}",
        () => TableRestore.Run(table, new ReadOptions { Version = version }, job));

    public TableChange Compact(LakeLocation table, TableJob job) =>
        gate.Run(Role.Engineer, "Compact table", $"{table}", () => TableCompaction.Run(table, job));

    public VacuumResult Vacuum(LakeLocation table, TableJob job) =>
        gate.Run(Role.Engineer, "Vacuum table", $"{table}", () => TableVacuum.Run(table, new VacuumOptions(), job));

    public LoadResult Replay(RejectReplay replay, string target, List<RowCorrection> corrections) =>
        gate.Run(Role.Engineer, "Replay rows", target, () => replay.Run(corrections, gate.Caller.Name, CancellationToken.None));
}
