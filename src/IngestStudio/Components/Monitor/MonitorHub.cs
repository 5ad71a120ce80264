using IngestStudio.Components.Shell;
using IngestStudio.Runs;
using MudBlazor;

namespace IngestStudio.Components.Monitor;

internal static class MonitorHub
{
    public const string Icon = Icons.Material.Outlined.MonitorHeart;

    private const string Segment = "monitor";
    private const string Streams = "streams";
    private const string Rejects = "rejects";

    public static Hub Definition { get; } = new("Monitor", Segment, Icon, Open);

    public static PageAddress AllRuns { get; } = PageAddress.Of(Segment);

    public static string LinkTo(LoadRun run) => LinkTo(run.Id);

    public static string LinkTo(Guid run) => PageAddress.Of(Segment, $"{run}").Path;

    public static string LinkToRejects(LoadRun run) => $"{LinkTo(run)}/{Rejects}";

    public static PageAddress LinkToStream(string name) => PageAddress.Of(Segment, Streams, name);

    private static TabContent? Open(PageAddress address, IServiceProvider services)
    {
        if (address.Segments.Count == 1)
            return TabContent.Of<MonitorPage>(Segment, "Monitor", Icon, (nameof(MonitorPage.Address), address));
        if (address.Segments is not ([_, _] or [_, _, Rejects]) || !Guid.TryParse(address.Segments[1], out var id))
            return null;

        var run = services.GetRequiredService<RunService>().GetAsync(id).GetAwaiter().GetResult();
        return address.Segments.Count == 2
            ? TabContent.Of<RunPage>(LinkTo(run), $"Load {run.TableName()}", Icons.Material.Outlined.PlayCircle, (nameof(RunPage.Id), id))
            : TabContent.Of<RejectsPage>(
                LinkToRejects(run), $"Rejects {run.TableName()}", Icons.Material.Outlined.ReportProblem, (nameof(RejectsPage.Run), run));
    }
}
