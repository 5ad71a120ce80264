using System.Net;
using IngestStudio.Hosting;
using IngestStudio.State;
using IngestStudio.Tests.Clusters;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;

namespace IngestStudio.Tests.Operations;

public sealed class ReadinessTests : ClusterTest
{
    [Fact]
    public async Task A_lost_lake_or_database_makes_a_healthy_server_unready()
    {
        await using var studio = await StartAsync();
        Assert.Equal("""200 {"ready":true,"checks":{"state":true,"lake":true,"running":true}}""", await AskAsync(studio.Url));

        Directory.Move(Lake.Root, Home.PathOf("moved"));
        var withoutLake = await AskAsync(studio.Url);
        Directory.Move(Home.PathOf("moved"), Lake.Root);
        Assert.Equal("""503 {"ready":false,"checks":{"state":true,"lake":false,"running":true}}""", withoutLake);

        await using var db = studio.Get<StateDatabase>().CreateDbContext();
        await db.Database.ExecuteSqlRawAsync("ALTER TABLE Runs RENAME TO Lost");
        Assert.Equal("""503 {"ready":false,"checks":{"state":false,"lake":true,"running":true}}""", await AskAsync(studio.Url));
        Assert.Equal(HttpStatusCode.OK, (await studio.Http.GetAsync("/healthz")).StatusCode);
    }

    [Fact]
    public async Task A_server_that_is_stopping_is_unready()
    {
        await using var studio = await StartAsync();

        studio.Get<IHostApplicationLifetime>().StopApplication();

        Assert.Equal("""503 {"ready":false,"checks":{"state":true,"lake":true,"running":false}}""", await AskAsync(studio.Url));
    }

    [Fact]
    public async Task A_worker_is_ready_once_it_has_joined()
    {
        UsePostgres();
        await using var worker = StudioApp.Build(new() { Lake = Lake.Root, Home = Home.Root, Urls = TestStudio.AnyPort, IsWorker = true });
        await worker.ListenAsync(CancellationToken.None);

        var answer = await AskAsync(new Uri(worker.Urls.First()));
        await worker.StopAsync();

        Assert.Equal("""200 {"ready":true,"checks":{"state":true,"lake":true,"cluster":true,"running":true}}""", answer);
    }

    private static async Task<string> AskAsync(Uri server)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var reply = await http.GetAsync(new Uri(server, "/readyz"));
        return $"{(int)reply.StatusCode} {await reply.Content.ReadAsStringAsync()}";
    }
}
