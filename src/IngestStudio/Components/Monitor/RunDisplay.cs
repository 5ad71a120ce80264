using System.Globalization;
using IngestStudio.Components.Data;
using IngestStudio.Components.Manage;
using IngestStudio.Components.Topics;
using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.Topics;

namespace IngestStudio.Components.Monitor;

/// <summary>How pages word a run.</summary>
internal static class RunDisplay
{
    public const string None = "–";

    public static string TableName(this LoadRun run) => LakePath.Parse(run.Definition.Target).Name;

    public static string Status(this LoadRun run) => run switch
    {
        { IsFinished: false, CancelRequested: true } => "Cancelling",
        { RetryAt: not null } => "Retrying",
        { Result.WasIgnored: true } => "Skipped",
        _ => run.State.ToString(),
    };

    /// <summary>What the run is doing, or how it ended, in a sentence.</summary>
    public static string Activity(this LoadRun run) => run switch
    {
        { Result.WasIgnored: true } => "The table already existed and the mode is Ignore, so nothing was loaded.",
        { Result.HadNothingNew: true } => "There was nothing new to load. The table is unchanged.",
        { Result: { Version: < 0 } result } => $"{Display.Count(result.RowsLoaded, "row")} committed.",
        { Result: { } result } => $"{Display.Count(result.RowsLoaded, "row")} committed as version {result.Version} of the table.",
        { State: RunState.Cancelled } => "The load was cancelled. The table is unchanged.",
        { IsFinished: true } => "The load did not finish.",
        { RetryAt: not null } => "An attempt met a fault that may pass. Waiting to try again.",
        { State: RunState.Queued } => "Waiting for another load to finish.",
        { Progress.Phase: LoadPhase.Planning } => "Opening the source…",
        { Progress.Phase: LoadPhase.CheckingTypes } => "A late value needs a wider type. Checking the whole source, then loading again…",
        { Progress.Phase: LoadPhase.Merging } => "Rewriting the table's files that hold these keys…",
        { Progress.Phase: LoadPhase.Committing } => "Committing…",
        _ => "Reading and writing rows. They appear in the table together, at the end.",
    };

    public static string Cause(this LoadRun run) => run.Trigger switch
    {
        RunTrigger.Api => "by the API",
        RunTrigger.Schedule => "on schedule",
        RunTrigger.MissedSchedule => "to catch up",
        RunTrigger.AfterLoad => "after a load",
        _ => $"by {run.User}",
    };

    /// <summary>What became of the rows besides being loaded or rejected. Null if nothing did.</summary>
    public static string? Remark(this LoadRun run) => run.Result switch
    {
        { HadNothingNew: true } => "nothing new",
        { RowsUpdated: > 0 and var updated } => $"{Display.Count(updated)} updated",
        { RowsFiltered: > 0 and var filtered } => $"{Display.Count(filtered)} filtered",
        _ => null,
    };

    public static int Percent(this LoadRun run) => run switch
    {
        { State: RunState.Succeeded } => 100,
        { Progress.BytesTotal: > 0 } => (int)Math.Clamp(100.0 * run.Progress.BytesRead / run.Progress.BytesTotal, 0, 99),
        _ => 0,
    };

    /// <summary>Rows count only while they can still reach the table.</summary>
    public static string Rows(this LoadRun run) =>
        run.State is RunState.Running or RunState.Succeeded ? Display.Count(run.Progress.RowsLoaded) : None;

    /// <summary>The few rows of a run that failed give no rate worth showing.</summary>
    public static string Rate(this LoadRun run) => run.State == RunState.Failed ? None : Rate(run.RowsPerSecond);

    public static string Duration(this LoadRun run) =>
        (run.IsFinished ? run.FinishedAt : DateTimeOffset.UtcNow) - run.StartedAt is { } time ? Display.Duration(time) : None;

    public static string? TimeLeft(this LoadRun run) =>
        run.SecondsLeft is { } seconds ? Display.Duration(TimeSpan.FromSeconds(Math.Min(seconds, int.MaxValue))) : null;

    /// <summary>Rows per second from the start on. Empty for a run too short to chart.</summary>
    public static IReadOnlyList<(double X, double Y)> Trend(this LoadRun run) => run.RateHistory is [var first, _, _, ..] points
        ? [(0, first.RowsPerSecond), .. points.Select(point => (point.Seconds, (double)point.RowsPerSecond))]
        : [];

    public static string Rate(double rowsPerSecond) => rowsPerSecond switch
    {
        0 => None,
        < 9.95 => string.Create(CultureInfo.InvariantCulture, $"{Math.Max(0.1, rowsPerSecond):0.#} rows/s"),
        < 10_000 => $"{Display.Count((long)Math.Round(rowsPerSecond))} rows/s",
        < 999_500 => string.Create(CultureInfo.InvariantCulture, $"{rowsPerSecond / 1e3:0}k rows/s"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{rowsPerSecond / 1e6:0.0}M rows/s"),
    };

    /// <summary>The page of an address; for a glob, that of its folder.</summary>
    public static string DataLink(string address) => DatabaseAddress.Is(address)
        ? ManageHub.LinkTo(DatabaseAddress.Parse(address))
        : TopicAddress.Is(address) ? TopicLinks.To(TopicAddress.Parse(address)).Path
        : DataLinks.To(Glob.FixedPart(LakePath.Parse(address))).Path;

    /// <param name="row">The row to show there. The doctor knows nothing of rows that a step or a table refused.</param>
    public static string DiagnosisLink(string file, RejectedRow? row = null) => DataLinks.ToDiagnosis(LakePath.Parse(file))
        .With(Doctor.DoctorPanel.FindingKey, row is { Stage: null } ? $"{row.Kind}:{row.Line}" : null).ToString();
}
