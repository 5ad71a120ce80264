using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.Tests.Server;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.SavedLoads;

public abstract class SavedLoadTest : ServerTest
{
    protected static SavedLoad Orders { get; } =
        new() { Name = "orders", Load = new() { Source = "raw/orders.csv", Target = "bronze/orders", Mode = WriteMode.Append } };

    private protected static SavedLoadBook BookOf(TestStudio studio) => studio.Services.GetRequiredService<SavedLoadBook>();

    private protected static async Task<LoadRun> EndOfAsync(TestStudio studio, string name) => await studio.Runs.WatchAsync(studio.Patience)
        .SelectMany(update => update.Runs).FirstAsync(run => run.SavedLoad == name && run.IsFinished);
}
