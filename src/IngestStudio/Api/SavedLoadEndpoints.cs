using IngestStudio.Access;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.Streams;
using Microsoft.AspNetCore.Http.HttpResults;

namespace IngestStudio.Api;

internal static class SavedLoadEndpoints
{
    public const string Route = "/api/saved-loads";

    public static void MapSavedLoads(this RouteGroupBuilder loads)
    {
        loads.WithTags("Saved loads").ProducesProblem(StatusCodes.Status400BadRequest);
        loads.MapGet("", (SavedLoadBook book) => book.List().ConvertAll(stored => stored.Load))
            .Needs(Role.Viewer).WithName("listSavedLoads").WithSummary("List the saved loads by name.");

        var one = loads.MapGroup("{name}").ProducesProblem(StatusCodes.Status404NotFound);
        one.MapGet("", (string name, SavedLoadBook book) => book.Get(name).Load)
            .Needs(Role.Viewer).WithName("getSavedLoad").WithSummary("Get a saved load's document, without its secret.");
        one.MapPut("", Put)
            .Needs(Role.Engineer).WithName("putSavedLoad").WithSummary("Create or replace a saved load.");
        one.MapDelete("", Delete)
            .Needs(Role.Engineer).WithName("deleteSavedLoad").WithSummary("Delete a saved load. Its runs and tables stay.")
            .ProducesProblem(StatusCodes.Status409Conflict);
        one.MapPost("run", RunAsync)
            .Needs(Role.Engineer).WithName("runSavedLoad")
            .WithSummary("Queue a run, unless the load is running. A load that watches is started as a stream.")
            .ProducesProblem(StatusCodes.Status409Conflict);
    }

    private static async Task<Results<Accepted<LoadRun>, Ok<StreamStatus>>> RunAsync(
        string name, SavedLoadBook book, RunService runs, StreamService streams) => book.Get(name).Load.Load.Watch
        ? TypedResults.Ok(await streams.StartAsync(name))
        : LoadEndpoints.Accepted(await runs.StartSavedAsync(name, RunTrigger.Api));

    private static Results<Created<SavedLoad>, Ok<SavedLoad>> Put(string name, SavedLoad load, SavedLoadBook book)
    {
        if (!load.IsNamed(name))
            throw new RunException(RunFault.InvalidRequest, $"The document is named {load.Name}, but the URL names {name}.");
        var isNew = book.Find(name) is null;
        var saved = book.Save(load, replaces: name);
        return isNew ? TypedResults.Created($"{Route}/{Uri.EscapeDataString(saved.Name)}", saved) : TypedResults.Ok(saved);
    }

    private static NoContent Delete(string name, SavedLoadBook book)
    {
        book.Delete(name);
        return TypedResults.NoContent();
    }
}
