using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;

namespace IngestStudio.Bench;

/// <summary>One load on a cluster with one worker, and then with two. Each worker is pinned to a core of its own.</summary>
internal sealed class WorkerScaling(string product, string source, string output) : IDisposable
{
    private const int Runs = 3;

    private readonly List<Process> _nodes = [];
    private readonly HttpClient _http = new();

    private string Lake => Path.GetDirectoryName(source)!;

    public string Measure()
    {
        _http.BaseAddress = new Uri(Start([product, "serve", "--urls", "http://127.0.0.1:0"]).Split(' ')[^1]);
        var (one, two) = (WithWorkerOn(core: 0), WithWorkerOn(core: 1));
        return $"{two:0.00} s | one worker {one:0.00} s | {two / one:0.00} | {1 / 1.7:0.00} | |";
    }

    public void Dispose()
    {
        _http.Dispose();
        foreach (var node in _nodes)
        {
            node.Kill();
            node.WaitForExit();
            node.Dispose();
        }
    }

    private double WithWorkerOn(int core)
    {
        Start(["taskset", "-c", $"{core}", product, "worker"]);

        // The first run warms the worker up.
        return Enumerable.Range(0, Runs + 1).Select(_ => LoadAsync().Result).ToList().Skip(1).Order().ElementAt(Runs / 2);
    }

    private async Task<double> LoadAsync()
    {
        var table = Path.Join(output, "table");
        var request = new { source = Path.GetFileName(source), target = Path.GetRelativePath(Lake, table) };
        using var started = (await _http.PostAsJsonAsync("/api/loads", request)).EnsureSuccessStatusCode();
        JsonElement run;
        do
        {
            await Task.Delay(500);
            run = await _http.GetFromJsonAsync<JsonElement>(started.Headers.Location);
        }
        while (!run.TryGetProperty("finishedAt", out _));
        if (!run.TryGetProperty("result", out var result) || result.GetProperty("warnings").GetArrayLength() > 0)
            throw new InvalidOperationException($"The workers did not make the load: {run}");
        Directory.Delete(table, recursive: true);
        return (run.GetProperty("finishedAt").GetDateTimeOffset() - run.GetProperty("startedAt").GetDateTimeOffset()).TotalSeconds;
    }

    private string Start(string[] command)
    {
        var server = Environment.GetEnvironmentVariable("INGESTSTUDIO_TEST_DATABASES")?.Split(' ')
            ?? throw new InvalidOperationException("This row needs PostgreSQL. Run it through bench/run.");
        var node = Process.Start(new ProcessStartInfo(command[0], [.. command[1..], "--lake", Lake])
        {
            RedirectStandardOutput = true,
            Environment =
            {
                ["INGESTSTUDIO_HOME"] = Path.Join(output, "cluster-home"),
                ["INGESTSTUDIO_POSTGRES"] = $"Host=127.0.0.1;Port={server[0]};Database=postgres;Username=studio;Password={server[2]}",
            },
        })!;
        _nodes.Add(node);
        return node.StandardOutput.ReadLine() ?? throw new InvalidOperationException($"{string.Join(' ', command)} did not start.");
    }
}
