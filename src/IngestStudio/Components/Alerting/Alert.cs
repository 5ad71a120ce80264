using IngestStudio.Components.Monitor;
using IngestStudio.Runs;
using IngestStudio.Streams;

namespace IngestStudio.Components.Alerting;

/// <summary>A load or a stream that someone should look at.</summary>
/// <param name="Run">Set for a failed run. Only those can be dismissed; a stream's alert ends with its cause.</param>
internal sealed record Alert(bool IsFailure, string Title, string Detail, string Link, Guid? Run = null)
{
    public static Alert Of(LoadRun run) => new(
        IsFailure: true, $"{run.SavedLoad ?? run.Definition.Target} {(run.State == RunState.Failed ? "failed" : "was interrupted")}",
        run.Error ?? "", MonitorHub.LinkTo(run), run.Id);

    public static Alert? Of(StreamStatus stream)
    {
        var link = MonitorHub.LinkToStream(stream.Name).Path;
        return stream.Health() switch
        {
            StreamHealth.Failed => new(IsFailure: true, $"{stream.Name} failed", stream.Error ?? "", link),
            StreamHealth.Retrying => new(IsFailure: false, $"{stream.Name} is retrying", stream.Progress.Trouble ?? "", link),
            StreamHealth.Behind => new(IsFailure: false, $"{stream.Name} is behind", stream.Activity(), link),
            StreamHealth.Running when stream.Progress.SetAside is [var first, ..] files =>
                new(IsFailure: false, $"{stream.Name} set {Display.Count(files.Count, "file")} aside", first.Reason, link),
            _ => null,
        };
    }
}
