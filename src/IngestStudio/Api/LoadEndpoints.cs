using IngestStudio.Access;
using IngestStudio.Loads;
using IngestStudio.Runs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace IngestStudio.Api;

internal static class LoadEndpoints
{
    public static void MapLoads(this RouteGroupBuilder loads)
    {
        loads.WithTags("Loads").ProducesProblem(StatusCodes.Status400BadRequest);
        loads.MapPost("", async (LoadDefinition definition, RunService runs) => Accepted(await runs.StartAsync(definition, RunTrigger.Api)))
            .Needs(Role.Engineer).WithName("startLoad").WithSummary("Queue a load and return its run.");
        loads.MapGet("", ListAsync)
            .Needs(Role.Viewer).WithName("listRuns")
            .WithSummary("List runs, newest first. For the next page, pass the last run's createdAt as before.");

        var run = loads.MapGroup("{id}").ProducesProblem(StatusCodes.Status404NotFound);
        run.MapGet("", (Guid id, RunService runs) => runs.GetAsync(id))
            .Needs(Role.Viewer).WithName("getRun").WithSummary("Get a run as it is now.");
        run.MapPost("cancel", async (Guid id, RunService runs) => Accepted(await runs.CancelAsync(id)))
            .Needs(Role.Engineer).WithName("cancelRun").WithSummary("Ask a run to stop.").ProducesProblem(StatusCodes.Status409Conflict);
        run.MapPost("rerun", async (Guid id, RunService runs) => Accepted(await runs.RunAgainAsync(id, RunTrigger.Api)))
            .Needs(Role.Engineer).WithName("repeatRun").WithSummary("Queue a new run with this run's definition.");
        run.MapGet("rejects", (Guid id, RunService runs, int offset = 0, int limit = RunQuery.DefaultLimit) =>
            runs.ReadRejectsAsync(id, offset, limit))
            .Needs(Role.Viewer).WithName("listRunRejects").WithSummary("List the rows that a run quarantined.");
    }

    public static Accepted<LoadRun> Accepted(LoadRun run) => TypedResults.Accepted($"/api/loads/{run.Id}", run);

    private static Task<IReadOnlyList<LoadRun>> ListAsync(
        RunService runs, string? state, DateTimeOffset? before, int limit = RunQuery.DefaultLimit) =>
        runs.ListAsync(new RunQuery(limit, state is null ? null : ParseState(state), before));

    // The framework would bind enums by their C# spelling, not by the one that the JSON uses.
    private static RunState ParseState(string text) => Enum.GetNames<RunState>().Contains(text, StringComparer.OrdinalIgnoreCase)
        ? Enum.Parse<RunState>(text, ignoreCase: true)
        : throw new RunException(
            RunFault.InvalidRequest, $"state must be one of {string.Join(", ", Enum.GetNames<RunState>()).ToLowerInvariant()}.");
}
