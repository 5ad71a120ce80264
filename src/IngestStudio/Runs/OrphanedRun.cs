using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Runs;

/// <summary>Finds out how a run ended whose server died. The table's log is the witness.</summary>
internal static class OrphanedRun
{
    private const string Died = "The studio stopped unexpectedly during this load.";
    private const string Unknown = "The table has either all of its rows or none. Look at it before running the load again.";
    private const string Unchanged = "It had not committed, so the table is unchanged.";
    private const string TakenOver = "Its node stopped, and another took the load over.";

    /// <summary>A load that kills its node must not go round the cluster.</summary>
    private const int MostTakeOvers = 3;

    /// <summary>Whether another node can start it again and be sure to load nothing twice.</summary>
    public static bool CanMoveOn(LoadRun run) => run is { Statement: null, CancelRequested: false }
        && !DatabaseAddress.Is(run.Definition.Target) && run.Retries.Count(attempt => attempt.Error == TakenOver) < MostTakeOvers;

    public static LoadRun Requeue(LoadRun run) => Outranking(run) with
    {
        State = RunState.Queued,
        Retries = run.StartedAt is null ? run.Retries : [.. run.Retries, new FailedAttempt(DateTimeOffset.UtcNow, TakenOver)],
    };

    public static LoadRun Resolve(LoadRun run, ILakeResolver resolver)
    {
        var ended = Outranking(run) with { State = RunState.Interrupted };
        if (run.StartedAt is null)
            return ended with { Error = ActiveRun.StoppedMessage };
        if (DatabaseAddress.Is(run.Definition.Target))
            return ended with { Error = $"{Died} {Unknown}" };
        try
        {
            return LoadJob.FindOutcome(run.Definition, resolver, run.Id) is { } result
                ? ended.Succeed(result with { Warnings = [$"{Died} The table's log shows that it had committed."] })
                : ended with { Error = $"{Died} {(run.Definition.IsStream ? ActiveRun.KeptBatches : Unchanged)}" };
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            return ended with { Error = $"{Died} {Unknown} {error.Message}" };
        }
    }

    /// <summary>Changes since the last save were published but not stored, and this must outrank them all.</summary>
    private static LoadRun Outranking(LoadRun run) =>
        run with { Revision = run.Revision + int.MaxValue, SecondsLeft = null, RetryAt = null };
}
