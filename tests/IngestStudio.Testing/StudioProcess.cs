using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;

namespace IngestStudio.Testing;

/// <summary>A real server process.</summary>
public sealed class StudioProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _log = [];
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(20));

    private StudioProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        _process.BeginErrorReadLine();
    }

    /// <summary>What <c>dotnet</c> runs. <c>INGESTSTUDIO_TEST_APP</c> names a published folder to take in place of the build.</summary>
    public static string Program =>
        Path.Join(Environment.GetEnvironmentVariable("INGESTSTUDIO_TEST_APP") ?? AppContext.BaseDirectory, "ingeststudio.dll");

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public Uri Url => Http.BaseAddress!;

    public CancellationToken Patience => _patience.Token;

    /// <summary>Throws if a line on stderr is not JSON.</summary>
    public IReadOnlyList<JsonElement> Log => [.. _log.Where(line => line.Length > 0).Select(line => JsonElement.Parse(line))];

    public IEnumerable<string> Complaints =>
        Log.Where(line => line.GetProperty("LogLevel").GetString() != "Information").Select(line => line.ToString());

    /// <summary>The resident set now, and at its highest.</summary>
    public (long Now, long Peak) Megabytes
    {
        get
        {
            _process.Refresh();
            return (_process.WorkingSet64 >> 20, _process.PeakWorkingSet64 >> 20);
        }
    }

    public static Task<StudioProcess> StartAsync(TempLake lake, TempLake home, params (string Name, string Value)[] variables) =>
        StartAsync(
            ["serve", "--lake", lake.Root, "--urls", "http://127.0.0.1:0"],
            [("INGESTSTUDIO_HOME", home.Root), ("INGESTSTUDIO_LOG_FORMAT", "json"), .. variables]);

    public static async Task<StudioProcess> StartAsync(string[] arguments, IEnumerable<(string Name, string Value)> variables)
    {
        var start = new ProcessStartInfo("dotnet", [Program, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Keys.Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal)).ToList()
            .ForEach(name => start.Environment.Remove(name));
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        var studio = new StudioProcess(start);
        if (await studio._process.StandardOutput.ReadLineAsync(studio.Patience) is not { } line)
        {
            using (studio)
            {
                await studio._process.WaitForExitAsync(studio.Patience);
                throw new InvalidOperationException(string.Join('\n', studio._log).Trim());
            }
        }

        studio.Http.BaseAddress = new Uri(line.Split(' ')[^1]);
        return studio;
    }

    /// <summary>The properties of each logged event with this id.</summary>
    public IReadOnlyList<JsonElement> Events(int id) =>
        [.. Log.Where(line => line.GetProperty("EventId").GetInt32() == id).Select(line => line.GetProperty("State"))];

    /// <returns>The run's id.</returns>
    public async Task<Guid> LoadAsync(string source, string target)
    {
        using var reply = await Http.PostAsJsonAsync("/api/loads", new { source, target });
        return (await reply.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>()).GetProperty("id").GetGuid();
    }

    public async Task StartStreamAsync(string name, string source, string target)
    {
        var load = new { source, target, watch = true, stream = new { intervalSeconds = 0.05, settleSeconds = 0 } };
        (await Http.PutAsJsonAsync($"/api/saved-loads/{name}", new { name, load })).EnsureSuccessStatusCode();
        (await Http.PostAsync($"/api/streams/{name}/start", null)).EnsureSuccessStatusCode();
    }

    public async Task UntilAsync(Func<bool> holds)
    {
        while (!holds())
        {
            if (_process.HasExited)
            {
                throw new InvalidOperationException($"The server has ended. {string.Join('\n', _log)}");
            }

            await Task.Delay(50, Patience);
        }
    }

    /// <summary>Sends SIGTERM.</summary>
    /// <returns>The exit code.</returns>
    public async Task<int> TerminateAsync()
    {
        using var kill = Process.Start("sh", ["-c", $"kill -TERM {_process.Id}"]);
        await _process.WaitForExitAsync(Patience);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        Http.Dispose();
        _patience.Dispose();
    }
}
