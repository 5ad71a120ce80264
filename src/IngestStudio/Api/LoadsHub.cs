using System.Runtime.CompilerServices;
using IngestStudio.Access;
using IngestStudio.Runs;
using IngestStudio.Streams;
using Microsoft.AspNetCore.SignalR;

namespace IngestStudio.Api;

/// <summary>Pushes runs and streams to outside programs. Each client is sent its items at its own pace.</summary>
internal sealed class LoadsHub(RunService runs, StreamService streams) : Hub
{
    public const string Route = "/hubs/loads";

    [Needs(Role.Viewer)]
    public IAsyncEnumerable<RunUpdate> WatchRuns(CancellationToken cancellation) => runs.WatchAsync(cancellation);

    [Needs(Role.Viewer)]
    public IAsyncEnumerable<StreamUpdate> WatchStreams(CancellationToken cancellation) => streams.WatchAsync(cancellation);

    [Needs(Role.Viewer)]
    public async IAsyncEnumerable<LoadRun> WatchRun(Guid id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        try
        {
            await runs.GetAsync(id);
        }
        catch (RunException error)
        {
            // Only this kind of exception reaches the client with its message.
            throw new HubException(error.Message, error);
        }

        await foreach (var run in runs.WatchAsync(id, cancellation))
            yield return run;
    }
}
