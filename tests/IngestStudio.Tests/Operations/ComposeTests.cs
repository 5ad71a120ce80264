using System.Diagnostics;
using System.Text.Json;
using Azure.Storage.Blobs;
using IngestStudio.Tests.Clusters;
using IngestStudio.Tests.Server;
using static IngestStudio.Tests.Operations.ContainerFiles;

namespace IngestStudio.Tests.Operations;

/// <summary>Runs what the containers would run as plain processes, with hosts, ports and folders replaced by local ones.</summary>
public sealed class ComposeTests : ClusterTest
{
    private const string Token = "a-token-for-this-test-alone";

    private readonly List<(string InContainer, string Here)> _replacements =
    [
        ("exec ingeststudio ", ""), ("$$(hostname)", "127.0.0.1 --cluster-port 0"), ("0.0.0.0", "127.0.0.1"), (":5170", ":0"),
        ("--blobPort 10000", "--blobPort 0"), ("${INGESTSTUDIO_TOKEN:-}", Token),
    ];

    [Fact]
    public void The_image_has_its_sources_and_no_root_user_and_only_loopback_is_published()
    {
        var copied = Instructions("COPY").Where(line => !line.StartsWith("--from", StringComparison.Ordinal))
            .SelectMany(line => line.Split(' ')[..^1]).ToList();
        Assert.All(copied, path => Assert.True(Path.Exists(Path.Join(Root, path)), path));
        Assert.All(Directory.GetFiles(Root, "Directory.*"), file => Assert.Contains(Path.GetFileName(file), copied));
        Assert.Equal(["$APP_UID"], Instructions("USER"));
        Assert.Equal(["studio", "azurite"], Services.Where(service => service.Value!["profiles"] is null).Select(service => service.Key));
        Assert.All(
            Services.SelectMany(service => service.Value!["ports"]?.AsArray() ?? []),
            port => Assert.Matches(@"^127\.0\.0\.1:\d+:(5170|10000|9092)$", port!.ToString()));
    }

    [Fact]
    public async Task The_studio_and_the_cluster_each_load_a_file_on_Azurite()
    {
        _replacements.Add(("Host=postgres;Database=studio;Username=studio;Password=${POSTGRES_PASSWORD:-studio}", UsePostgres()));
        var command = Local(CommandOf("azurite"), "azurite").Split(' ');
        var program = Path.Join(Root, "tests/node_modules/.bin", command[0]);
        using var azurite = Process.Start(new ProcessStartInfo(program, command[1..]) { RedirectStandardOutput = true })!;
        try
        {
            var listens = await azurite.StandardOutput.ReadLineAsync();
            while (!listens!.Contains("listens on "))
            {
                listens = await azurite.StandardOutput.ReadLineAsync();
            }

            _replacements.Add(("http://azurite:10000", listens.Split(' ')[^1]));
            var account = VariablesOf("studio").Single(variable => variable.Name == "INGESTSTUDIO_STORAGE_AZURITE").Value;
            var container = new BlobContainerClient(Local(account, "home"), "lake");
            await container.CreateAsync();
            await container.UploadBlobAsync("orders.csv", BinaryData.FromString(TestStudio.Orders));

            using var studio = await StartAsync("studio", "home");
            await LoadAsync(studio, "single");
            using var worker = await StartAsync("worker", "cluster-home");
            using var web = await StartAsync("cluster-studio", "cluster-home");
            await LoadAsync(web, "shared");
            Assert.Equal(0, await HealthCheckAsync(worker));
            Assert.Equal(0, await worker.TerminateAsync());
        }
        finally
        {
            azurite.Kill();
            await azurite.WaitForExitAsync();
        }
    }

    private static async Task LoadAsync(StudioProcess studio, string table)
    {
        Assert.Equal(0, await HealthCheckAsync(studio));
        Assert.Equal(System.Net.HttpStatusCode.Unauthorized, (await studio.Http.GetAsync("/api/loads")).StatusCode);
        studio.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        await studio.LoadAsync("azure:azurite/lake/orders.csv", $"azure:azurite/lake/{table}");
        await studio.UntilAsync(() => studio.Events(102).Count > 0);
        var end = studio.Events(102)[0];
        Assert.Equal((null, 4), (end.GetProperty("Error").GetString(), end.GetProperty("RowsLoaded").GetInt32()));
    }

    private static async Task<int> HealthCheckAsync(StudioProcess node)
    {
        var check = Instructions("HEALTHCHECK").Single().Split("CMD ")[1].Replace("5170", $"{node.Url.Port}");
        var command = JsonSerializer.Deserialize<string[]>(check)!;
        using var process = Process.Start(command[0], command[1..]);
        await process.WaitForExitAsync(node.Patience);
        return process.ExitCode;
    }

    private Task<StudioProcess> StartAsync(string service, string volume)
    {
        Assert.Equal($"{volume}:/data", Services[service]!["volumes"]![0]!.ToString());
        return StudioProcess.StartAsync(
            Local(CommandOf(service), volume).Split(' '),
            VariablesOf(service).Select(variable => (variable.Name, Local(variable.Value, volume))));
    }

    private string Local(string text, string volume) => _replacements.Aggregate(
        text.Replace("/data", Directory.CreateDirectory(Home.PathOf(volume)).FullName),
        (changed, replacement) => changed.Replace(replacement.InContainer, replacement.Here));
}
