using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.SavedLoads;
using IngestStudio.Streams;
using IngestStudio.Tests.SavedLoads;
using IngestStudio.Tests.Server;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Streams;

/// <summary>Adds the folder <c>raw/inbox</c>, whose one file has the ids 1 and 2.</summary>
public abstract class StreamTest : SavedLoadTest
{
    protected StreamTest() => Drop("a.csv", "id,item\n1,tent\n2,mug\n");

    protected static SavedLoad Inbox { get; } = new()
    {
        Name = "inbox",
        Load = new()
        {
            Source = "raw/inbox",
            Target = "bronze/inbox",
            Watch = true,
            Stream = new() { IntervalSeconds = 0.05, SettleSeconds = 0 },
        },
    };

    protected IEnumerable<string?> LoadedIds =>
        Table.Of(LakeData.Open(Lake["bronze/inbox"], ReadOptions.Detect)).Cells.Select(row => row[0]).Order();

    private protected static StreamService StreamsOf(TestStudio studio) => studio.Services.GetRequiredService<StreamService>();

    private protected static ValueTask<StreamStatus> UntilAsync(TestStudio studio, Func<StreamStatus, bool> holds, string name = "inbox") =>
        StreamsOf(studio).WatchAsync(name, studio.Patience).FirstAsync(holds);

    private protected static async Task<StreamStatus> UntilRowsAsync(TestStudio studio, long rows, string name = "inbox")
    {
        var stream = await UntilAsync(studio, now => now.Progress.RowsLoaded >= rows || now.Error is not null, name);
        Assert.Equal((null, rows), (stream.Error, stream.Progress.RowsLoaded));
        return stream;
    }

    /// <summary>Whole or not at all, as the streams here do not wait for a file to settle.</summary>
    protected void Drop(string name, string text)
    {
        Lake.Write("staging/next", text);
        Directory.CreateDirectory(Lake.PathOf("raw/inbox"));
        File.Move(Lake.PathOf("staging/next"), Lake.PathOf($"raw/inbox/{name}"), overwrite: true);
    }

    private protected async Task<TestStudio> StartStreamAsync(SavedLoad? load = null)
    {
        var studio = await StartAsync(maxLoads: 1);
        BookOf(studio).Save(load ?? Inbox, null);
        await StreamsOf(studio).StartAsync("inbox");
        await UntilRowsAsync(studio, 2);
        return studio;
    }
}
