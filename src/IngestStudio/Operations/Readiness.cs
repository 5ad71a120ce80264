using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Operations;

/// <summary>Whether this node should be sent work. Anyone may ask, so the answer names the failing check, and the log its cause.</summary>
internal sealed partial class Readiness(
    IDbContextFactory<StudioDb> databases, StudioLake lake, IHostApplicationLifetime lifetime, ILogger<Readiness> logger,
    Cluster.Nodes? nodes = null)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Task> _probes = [];

    public async Task<IResult> AnswerAsync()
    {
        var (state, storage) = (PassesAsync("state", ReadState), PassesAsync("lake", ListLake));
        var checks = new Dictionary<string, bool> { ["state"] = await state, ["lake"] = await storage };
        if (nodes is not null)
            checks["cluster"] = nodes.HasJoined;
        checks["running"] = !lifetime.ApplicationStopping.IsCancellationRequested;
        var ready = !checks.ContainsValue(false);
        return Results.Json(new { ready, checks }, statusCode: ready ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable);
    }

    [LoggerMessage(403, LogLevel.Warning, "Not ready: the check of the {Check} failed. {Error}")]
    private static partial void LogFailed(ILogger logger, string check, string error);

    private void ReadState()
    {
        using var db = databases.CreateDbContext();
        _ = db.Runs.Any();
    }

    private void ListLake() => _ = lake.Store.List(LakePath.Root).Any();

    private async Task<bool> PassesAsync(string check, Action probe)
    {
        Task running;
        lock (_gate)
        {
            // Requests share a probe, so that a store that hangs holds one thread and not one for each of them.
            running = _probes[check] = _probes.GetValueOrDefault(check) is { IsCompleted: false } earlier ? earlier : Task.Run(probe);
        }

        try
        {
            await running.WaitAsync(Patience);
            return true;
        }
        catch (Exception error)
        {
            LogFailed(logger, check, LogFormat.WithoutSecrets(error.Message));
            return false;
        }
    }
}
