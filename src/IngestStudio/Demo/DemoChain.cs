using IngestStudio.Access;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;

namespace IngestStudio.Demo;

/// <summary>Saves the demo's bronze, silver and gold loads and its streams, once. From then on they are the user's.</summary>
internal sealed class DemoChain(StudioLake lake, StudioOptions options, SavedLoadBook book, DemoBroker broker, Gate gate) : IHostedService
{
    public const string First = "sales-bronze";

    private static SavedLoad Bronze => new()
    {
        Name = First,
        Description = "Each new sales file as it came, with the suggested repairs",
        Schedule = new Schedule { Cron = "0 6 * * *" },
        Load = new LoadDefinition
        {
            Source = DemoLake.SalesMonth,
            Target = "bronze/sales_feed",
            Read = new() { Recipe = Recipe.Suggested },
            Mode = WriteMode.Append,
            NewFilesOnly = true,
            Metadata = true,
            SourceSystem = "tills",
        },
    };

    private static SavedLoad Silver => new()
    {
        Name = "sales-silver",
        Description = "One row for each sale, with a real date",
        After = First,
        Load = new LoadDefinition
        {
            Source = Bronze.Load.Target,
            Target = "silver/sales_clean",
            Steps =
            [
                new(StepKind.Deduplicate) { Columns = ["TransactionId"] },
                new(StepKind.Derive) { Column = "TransactionDate", Expression = "strptime(TransactionDate::text, '%Y%m%d')::date" },
                new(StepKind.Rename) { Column = "TransactionDate", Name = "SaleDate" },
            ],
            Mode = WriteMode.Merge,
            Key = ["TransactionId"],
            Watermark = "ingestion_timestamp",
        },
    };

    private static SavedLoad Gold => new()
    {
        Name = "sales-gold",
        Description = "Sales of 200 or more, with their margin",
        After = Silver.Name,
        Load = new LoadDefinition
        {
            Source = Silver.Load.Target,
            Target = "gold/large_sales",
            Steps =
            [
                new(StepKind.Filter) { Expression = "TotalAmount >= 200" },
                new(StepKind.Derive) { Column = "MarginPercent", Expression = "round(100 * ProfitAmount / TotalAmount, 1)" },
                new(StepKind.Select) { Columns = ["SaleDate", "StoreId", "ProductId", "TotalAmount", "MarginPercent"] },
            ],
            Mode = WriteMode.Overwrite,
        },
    };

    public Task StartAsync(CancellationToken cancellationToken)
    {
        using var system = gate.EnterAsSystem();
        SaveOnce("demo-loads-saved", Bronze, Silver, Gold);
        SaveOnce("demo-streams-saved", DemoStreams.Raw, DemoStreams.PerMinute);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        broker.Dispose();
        return Task.CompletedTask;
    }

    private void SaveOnce(string marker, params SavedLoad[] loads)
    {
        var done = Path.Join(options.Home, marker);
        if (!lake.IsDemo || File.Exists(done))
            return;
        using var onlySaver = FileLock.Take(Path.Join(options.Home, "locks", "demo-loads"));
        foreach (var load in loads.Where(load => book.Find(load.Name) is null))
            book.Save(load, replaces: null);
        File.WriteAllText(done, "");
    }
}
