using System.Diagnostics;
using System.Net.Http.Json;
using IngestStudio.Cluster;
using IngestStudio.Delta;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.Streams;
using IngestStudio.Tests.Server;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Clusters;

/// <summary>Real processes on a real PostgreSQL, killed with SIGKILL and watched from another web node.</summary>
public sealed class FailoverTests : ClusterTest
{
    private const int Files = 200;
    private const int RowsPerFile = 3000;
    private const int FilesBeforeTheLoss = 5;

    /// <summary>More than can be read ahead of a slice that waits for its lost worker.</summary>
    private const int FilesPastTheLoss = 15;

    private readonly List<Process> _nodes = [];

    [Fact]
    public async Task A_load_and_a_stream_outlive_a_worker_and_then_their_coordinator()
    {
        try
        {
            await KillAndCheckAsync();
        }
        finally
        {
            _nodes.ForEach(node => node.Kill());
            await Task.WhenAll(_nodes.Select(node => node.WaitForExitAsync()));
            _nodes.ForEach(node => node.Dispose());
        }
    }

    private async Task KillAndCheckAsync()
    {
        UsePostgres();
        for (var file = 0; file < Files; file++)
        {
            var rows = Enumerable.Range(file * RowsPerFile, RowsPerFile).Select(id => $"{id},item {id % 97}\n");
            Lake.Write($"big/{file:000}.csv", $"id,name\n{string.Concat(rows.Take(9))}1,too,many\n{string.Concat(rows.Skip(9))}");
        }

        var (coordinator, said) = await StartNodeAsync("serve", "--urls", TestStudio.AnyPort);
        using var http = new HttpClient { BaseAddress = new Uri(said.Split(' ')[^1]) };
        var watching = new LoadDefinition { Source = "raw", Target = "bronze/stream", Watch = true };
        (await http.PutAsJsonAsync("/api/saved-loads/s", new SavedLoad { Name = "s", Load = watching }, LoadDefinition.Json))
            .EnsureSuccessStatusCode();
        (await http.PostAsync("/api/streams/s/start", null)).EnsureSuccessStatusCode();
        var workers = await Task.WhenAll(StartNodeAsync("worker"), StartNodeAsync("worker"));
        await using var web = await StartAsync();
        var (nodes, streams) = (web.Services.GetRequiredService<Nodes>(), web.Services.GetRequiredService<StreamService>());
        await nodes.WatchAsync(web.Patience).FirstAsync(all => all.Count(node => node.Work?.Streams is []) == 3);

        var run = await TestStudio.ReadRunAsync(await http.PostAsJsonAsync("/api/loads", new { source = "big", target = "bronze/big" }));
        await OwnThread.RunAsync(() => KillAt(KillAt(FilesBeforeTheLoss, workers[0].Node) + FilesPastTheLoss, coordinator));
        Lake.Write("raw/later.csv", "id,item,price\n6,rope,12.00\n");

        var ended = await web.WaitAsync(run, RunState.Succeeded);
        const long Rows = Files * RowsPerFile;
        Assert.Equal((Rows, Files, 0, 1), (ended.Result!.RowsLoaded, ended.Result.RowsRejected, ended.Result.Version, ended.Retries.Count));
        Assert.Equal(
            [$"{Rows}|{Rows}|{Rows * (Rows - 1) / 2}"], Chdb.Read(Lake.PathOf("bronze/big"), "count(), uniqExact(id), sum(id)").Lines);
        Assert.Equal(Files, Quarantine.Read(Lake[ended.Result.Rejects!]).Select(row => row.File).Distinct().Count());
        var inTable = DeltaTable.Load(Lake["bronze/big"]).Files.Select(file => file.Path);
        Assert.Empty(Directory.GetFiles(Lake.PathOf("bronze/big")).Select(Path.GetFileName).Except(inTable));
        var left = await nodes.WatchAsync(web.Patience).FirstAsync(all => all.Length == 2 && all[0].Work is not null);
        Assert.True(left[0] is { IsWorker: true, Work.SlicesRead: >= Files }, $"{left[0]} {string.Join(' ', ended.Result.Warnings)}");

        await streams.WatchAsync("s", web.Patience).FirstAsync(stream => stream.Progress.RowsLoaded == 5);
        Assert.Equal(["5|18"], Chdb.Read(Lake.PathOf("bronze/stream"), "count(), sum(id)").Lines);

        // Goes by the table's folder, because news of the run could come too late. Gives the number of files at the kill.
        int KillAt(int files, Process node)
        {
            for (; Written() < files; Thread.Sleep(5))
                web.Patience.ThrowIfCancellationRequested();
            node.Kill();
            return Written();
        }
    }

    private int Written() => Directory.Exists(Lake.PathOf("bronze/big")) ? Directory.GetFiles(Lake.PathOf("bronze/big")).Length : 0;

    private async Task<(Process Node, string Said)> StartNodeAsync(params string[] command)
    {
        string[] arguments = [StudioProcess.Program, .. command, "--lake", Lake.Root];
        var node = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["INGESTSTUDIO_HOME"] = Home.Root, ["DOTNET_PROCESSOR_COUNT"] = "1" },
        })!;
        _nodes.Add(node);
        var errors = node.StandardError.ReadToEndAsync();
        return (node, await node.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(await errors));
    }
}
