using IngestStudio.Loads;
using IngestStudio.SavedLoads;

namespace IngestStudio.Demo;

/// <summary>The demo's two continuous loads of <see cref="DemoBroker.Transactions"/>.</summary>
internal static class DemoStreams
{
    public static SavedLoad Raw => new()
    {
        Name = "transactions-raw",
        Description = "Every payment as it comes, with its partition and offset",
        Load = Into("bronze/transactions_raw", new() { EventColumns = true }),
    };

    public static SavedLoad PerMinute => new()
    {
        Name = "transactions-per-minute",
        Description = "Takings by region and minute, waiting two minutes for late payments",
        Load = Into("gold/takings_per_minute", new()
        {
            EventTime = new()
            {
                Column = "time",
                DelaySeconds = 120,
                Window = new()
                {
                    SizeSeconds = 60,
                    GroupBy = ["region"],
                    Aggregates = [new(WindowFunction.Sum, "amount", "takings"), new(WindowFunction.Count, Name: "payments")],
                    Output = WindowOutput.Update,
                },
            },
        }),
    };

    private static LoadDefinition Into(string target, StreamOptions stream) => new()
    {
        Source = $"{DemoBroker.Transactions}",
        Target = target,
        Read = new() { Schema = SampleTransactions.Schema },
        Mode = WriteMode.Append,
        Watch = true,

        // The broker keeps a few hundred sendings, and a stream that was paused for longer should not fail over sample data.
        Stream = stream with { IntervalSeconds = 1, AllowDataLoss = true },
    };
}
