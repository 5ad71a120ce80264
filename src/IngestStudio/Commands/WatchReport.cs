using IngestStudio.Loads;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Commands;

/// <summary>Tells of each batch of a load that watches, and once of each file that it leaves and each fault that it waits out.</summary>
internal sealed class WatchReport(Action<LoadResult> print) : IStreamObserver
{
    private StreamProgress _told = new();

    public void OnBatch(LoadResult batch) => print(batch);

    public void OnProgress(StreamProgress progress)
    {
        foreach (var (file, reason) in progress.SetAside.Except(_told.SetAside))
            Output.Warn($"{file} was set aside until it changes. {reason}");
        foreach (var (file, reason) in progress.Changed.Except(_told.Changed))
            Output.Warn($"{file}: {reason}");
        if (progress.Trouble is { } trouble && trouble != _told.Trouble)
            Output.Warn($"{trouble} Trying again until it passes.");
        _told = progress;
    }
}
