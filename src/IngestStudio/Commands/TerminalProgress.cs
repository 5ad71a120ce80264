using Spectre.Console;

namespace IngestStudio.Commands;

/// <summary>A progress bar on stderr while blocking work runs. It is shown only on a terminal.</summary>
internal static class TerminalProgress
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan TooQuickToShow = TimeSpan.FromMilliseconds(400);

    public static async Task<T> ShowAsync<T>(Func<T> work, Func<(string Label, long Done, long Total, long Rows)> poll, string unit = "row")
    {
        var running = Task.Run(work);
        if (!Console.IsErrorRedirected && await Task.WhenAny(running, Task.Delay(TooQuickToShow)) != running)
            await DrawAsync(running, poll, unit);
        return await running;
    }

    private static Task DrawAsync(Task running, Func<(string Label, long Done, long Total, long Rows)> poll, string unit) =>
        AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Console.Error),
                Interactive = InteractionSupport.Yes,
                Ansi = AnsiSupport.Yes
            })
            .Progress().AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn(), new TaskDescriptionColumn())
            .StartAsync(async bars =>
            {
                var bar = bars.AddTask("Starting");
                do
                {
                    var (label, done, total, rows) = poll();
                    (bar.MaxValue, bar.Value) = (Math.Max(1, total), Math.Min(done, total - 1));
                    bar.Description = Markup.Escape($"{label}, {Display.Count(rows, unit)}");
                }
                while (await Task.WhenAny(running, Task.Delay(Tick)) != running);
            });
}
