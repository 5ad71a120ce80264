using IngestStudio.Components.Shell;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.Streams;

namespace IngestStudio.Components.Monitor;

/// <summary>What Run does to a saved load: it queues a run or, if the load watches, starts the stream.</summary>
internal sealed class LoadStarter(SavedLoadBook book, RunService runs, StreamService streams)
{
    /// <returns>The page that follows it.</returns>
    public async Task<PageAddress> StartAsync(string name) => book.Get(name).Load.Load.Watch
        ? MonitorHub.LinkToStream((await streams.StartAsync(name)).Name)
        : PageAddress.Parse(MonitorHub.LinkTo(await runs.StartSavedAsync(name)));
}
