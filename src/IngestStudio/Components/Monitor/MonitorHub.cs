using IngestStudio.Components.Shell;
using IngestStudio.Runs;
using IngestStudio.Streams;
using MudBlazor;

namespace IngestStudio.Components.Monitor;

internal static class MonitorHub
{
    public const string Icon = Icons.Material.Outlined.MonitorHeart;
    public const string StreamIcon = Icons.Material.Outlined.Sensors;

    private const string Segment = MonitorPaths.Segment;
    private const string Streams = MonitorPaths.Streams;
    private const string Rejects = "rejects";
    private const string Late = "late";
    private const string Batch = "batch";

    public static Hub Definition { get; } = new("Monitor", Segment, Icon, Open);

    public static PageAddress AllRuns { get; } = PageAddress.Of(Segment);

    public static string LinkTo(LoadRun run) => LinkTo(run.Id);

    public static string LinkTo(Guid run) => MonitorPaths.OfRun(run);

    public static string LinkToRejects(LoadRun run) => $"{LinkTo(run)}/{Rejects}";

    public static PageAddress LinkToStream(string name) => PageAddress.Parse(MonitorPaths.OfStream(name));

    /// <param name="batch">Null: those of all batches.</param>
    public static PageAddress LinkToRows(string stream, AsideRows kind, Guid? batch = null) =>
        PageAddress.Of(Segment, Streams, stream, kind == AsideRows.Late ? Late : Rejects).With(Batch, batch?.ToString());

    private static TabContent? Open(PageAddress address, IServiceProvider services)
    {
        if (address.Segments.Count == 1)
            return TabContent.Of<MonitorPage>(Segment, "Monitor", Icon, (nameof(MonitorPage.Address), address));
        if (address.Segments is [_, Streams, _] or [_, Streams, _, Rejects or Late])
            return OpenStream(address, services.GetRequiredService<StreamService>().GetAsync(address.Segments[2]).GetAwaiter().GetResult());
        if (address.Segments is not ([_, _] or [_, _, Rejects]) || !Guid.TryParse(address.Segments[1], out var id))
            return null;

        var run = services.GetRequiredService<RunService>().GetAsync(id).GetAwaiter().GetResult();
        return address.Segments.Count == 2
            ? TabContent.Of<RunPage>(LinkTo(run), $"Load {run.TableName()}", Icons.Material.Outlined.PlayCircle, (nameof(RunPage.Id), id))
            : TabContent.Of<RunRejectsPage>(
                LinkToRejects(run), $"Rejects {run.TableName()}", Icons.Material.Outlined.ReportProblem, (nameof(RunRejectsPage.Run), run));
    }

    private static TabContent OpenStream(PageAddress address, StreamStatus stream)
    {
        (string, object?) name = (nameof(StreamView.Name), stream.Name);
        if (address.Segments.Count == 3)
        {
            return TabContent.Of<StreamPage>(
                LinkToStream(stream.Name).Path, $"Stream {stream.Name}", StreamIcon, name, (nameof(StreamPage.Address), address));
        }

        var kind = address.Segments[3] == Late ? AsideRows.Late : AsideRows.Rejects;
        Guid? batch = Guid.TryParse(address[Batch], out var id) ? id : null;
        return TabContent.Of<StreamRowsPage>(
            $"{LinkToRows(stream.Name, kind, batch)}", $"{kind} {stream.Name}", Icons.Material.Outlined.ReportProblem,
            name, (nameof(StreamRowsPage.Kind), kind), (nameof(StreamRowsPage.Batch), batch));
    }
}
