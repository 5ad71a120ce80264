using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Runs;

/// <summary>Finds out how a run ended whose server died. The table's log is the witness.</summary>
internal static class OrphanedRun
{
    private const string Died = "The studio stopped unexpectedly during this load.";
    private const string Unknown = "The table has either all of its rows or none. Look at it before running the load again.";

    public static LoadRun Resolve(LoadRun run, ILakeResolver resolver)
    {
        // Changes since the last save were published but not stored, and this must outrank them all.
        var ended = run with { Revision = run.Revision + int.MaxValue, State = RunState.Interrupted, SecondsLeft = null, RetryAt = null };
        if (run.StartedAt is null)
            return ended with { Error = ActiveRun.StoppedMessage };
        if (DatabaseAddress.Is(run.Definition.Target))
            return ended with { Error = $"{Died} {Unknown}" };
        try
        {
            return LoadJob.FindOutcome(run.Definition, resolver, run.Id) is { } result
                ? ended.Succeed(result with { Warnings = [$"{Died} The table's log shows that it had committed."] })
                : ended with { Error = $"{Died} It had not committed, so the table is unchanged." };
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            return ended with { Error = $"{Died} {Unknown} {error.Message}" };
        }
    }
}
