using IngestStudio.Access;
using IngestStudio.Runs;
using IngestStudio.Streams;

namespace IngestStudio.Api;

internal static class StreamEndpoints
{
    public const string Route = "/api/streams";

    public static void MapStreams(this RouteGroupBuilder all)
    {
        all.WithTags("Streams").ProducesProblem(StatusCodes.Status400BadRequest);
        all.MapGet("", (StreamService streams) => streams.ListAsync())
            .Needs(Role.Viewer).WithName("listStreams").WithSummary("List the saved loads that watch, by name.");

        var one = all.MapGroup("{name}").ProducesProblem(StatusCodes.Status404NotFound);
        one.MapGet("", (string name, StreamService streams) => streams.GetAsync(name))
            .Needs(Role.Viewer).WithName("getStream").WithSummary("Get a stream as it is now.");
        one.MapPost("start", (string name, StreamService streams) => streams.StartAsync(name))
            .Needs(Role.Engineer).WithName("startStream").WithSummary("Start a stream, or resume it from its checkpoint.");
        one.MapPost("pause", (string name, StreamService streams) => streams.PauseAsync(name))
            .Needs(Role.Engineer).WithName("pauseStream").WithSummary("Stop a stream until it is started again.");
        one.MapPost("reset", (string name, StreamService streams, bool emptyTable = false) => streams.ResetAsync(name, emptyTable))
            .Needs(Role.Engineer).WithName("resetStream").WithSummary("Forget what a stream has read, so that it reads everything again.")
            .ProducesProblem(StatusCodes.Status409Conflict);
        MapRows(one, "rejects", AsideRows.Rejects)
            .Needs(Role.Viewer).WithName("listStreamRejects").WithSummary("List the rows that a stream quarantined, newest batch first.");
        MapRows(one, "late", AsideRows.Late)
            .Needs(Role.Viewer).WithName("listLateRows").WithSummary("List the rows that came after the watermark, newest batch first.");
    }

    private static RouteHandlerBuilder MapRows(RouteGroupBuilder stream, string route, AsideRows kind) => stream.MapGet(
        route, (string name, StreamService streams, Guid? batch, int offset = 0, int limit = RunQuery.DefaultLimit) =>
            streams.ReadRowsAsync(name, kind, batch, offset, limit));
}
