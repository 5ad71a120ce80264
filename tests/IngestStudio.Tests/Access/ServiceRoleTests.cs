using IngestStudio.Access;
using IngestStudio.Audit;
using IngestStudio.Connections;
using IngestStudio.Databases;
using IngestStudio.Develop;
using IngestStudio.Files;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using IngestStudio.State;
using IngestStudio.Streams;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;
using IngestStudio.Topics;

namespace IngestStudio.Tests.Access;

/// <summary>The services refuse by themselves, whatever a page shows.</summary>
public sealed class ServiceRoleTests : SignedInTest
{
    private static readonly LakePath Orders = LakePath.Parse("raw/orders.csv");
    private static readonly SavedLoad Saved = new() { Name = "orders", Load = new() { Source = $"{Orders}", Target = "bronze/orders" } };

    [Fact]
    public async Task Every_change_is_refused_and_recorded_for_a_lower_role_and_for_no_caller()
    {
        await using var studio = await StartAsync(Tokens);
        using (As(Role.Engineer))
        {
            studio.Get<SavedLoadBook>().Save(Saved, null);
            studio.Get<ReadRules>().Save(Orders, new() { SkipRows = 1 });
        }

        var before = Contents();
        var (changes, connections) = (Changes(studio), ConnectionChanges(studio.Connections));
        foreach (var change in changes.Concat(connections))
        {
            Assert.EndsWith("nobody is signed in.", Assert.Throws<LakeException>(change).Message);
            using var viewer = As(Role.Viewer);
            Assert.EndsWith("you have the Viewer role.", Assert.Throws<LakeException>(change).Message);
        }

        using (As(Role.Engineer))
        {
            Assert.All(connections, change => Assert.Contains("needs the Admin role", Assert.Throws<LakeException>(change).Message));
        }

        using (As(Role.Viewer))
        {
            var resolver = studio.Get<StudioLake>().Resolver;
            Assert.Throws<LakeException>(() => DatabaseData.Open(resolver, "db:shop", "SELECT 1", ReadOptions.Detect, default));
        }

        Assert.Equal(before, Contents());
        Assert.Equal(changes.Length + connections.Length,
            AuditOf(studio, "the Viewer").Count(entry => entry.Outcome == AuditOutcome.Refused));
    }

    [Fact]
    public async Task A_Viewers_SQL_reads_and_makes_temporary_tables_but_changes_nothing()
    {
        const string Csv = "CREATE EXTERNAL FILE FORMAT csv WITH (FORMAT_TYPE = DELIMITEDTEXT)";
        await using var studio = await StartAsync(Tokens);
        using (As(Role.Engineer))
        {
            var made = await studio.RunAsync(
                $"CREATE SCHEMA s\nGO\nCREATE TABLE t (id int); INSERT INTO t VALUES (1); {Csv}\nGO\nCREATE VIEW v AS SELECT * FROM t\nGO\n"
                + "CREATE PROCEDURE wipe AS DELETE FROM t\nGO\nCREATE EXTERNAL DATA SOURCE src WITH (LOCATION = 'raw'); "
                + "BEGIN TRAN; DELETE t; ROLLBACK\nGO\nCREATE FUNCTION f() RETURNS int BEGIN RETURN 1 END\nGO\nSELECT SUSER_SNAME()",
                CellLanguage.TSql);
            Assert.Equal(["the Engineer"], await made.LinesAsync());
        }

        var before = Contents();
        using var viewer = As(Role.Viewer);
        string[] tsql =
        [
            "CREATE SCHEMA n", "DROP SCHEMA s", "CREATE TABLE n (id int)", "SELECT * INTO n FROM t", "INSERT INTO t VALUES (2)",
            "UPDATE t SET id = 2", "DELETE FROM t", "TRUNCATE TABLE t", "DROP TABLE t", "CREATE VIEW n AS SELECT 1 a", "DROP VIEW v",
            "EXEC wipe", "EXEC ('DELETE FROM t')", "DROP PROCEDURE wipe", "CREATE PROCEDURE n AS SELECT 1", "EXEC sp_rename 't', 'n'",
            "ALTER TABLE t ADD n int", "ALTER TABLE t ALTER COLUMN id bigint", "EXEC sp_rename 't.id', 'n', 'COLUMN'",
            "BEGIN TRAN; DELETE t; ROLLBACK", "WITH c AS (SELECT * FROM t) DELETE c", "DROP FUNCTION f",
            "CREATE OR ALTER FUNCTION f() RETURNS int BEGIN RETURN 2 END",
            Csv.Replace("csv", "n"), "DROP EXTERNAL FILE FORMAT csv", "COPY INTO t FROM 'raw/orders.csv' WITH (FIRSTROW = 2)",
            "CREATE EXTERNAL TABLE n WITH (LOCATION = 'out', DATA_SOURCE = src, FILE_FORMAT = csv) AS SELECT 1 a",
            "CREATE TABLE #o (id int, item varchar(9), price float); "
                + "COPY INTO #o FROM 'raw/orders.csv' WITH (FIRSTROW = 2, MAXERRORS = 9, ERRORFILE = 'raw/errors')",
        ];
        string[] duck =
            ["CREATE TABLE dbo.n AS SELECT 1 a", "INSERT INTO t VALUES (2)", "CREATE OR REPLACE VIEW dbo.v AS SELECT 1 a", "DROP TABLE t"];
        using var runner = ScriptRunner.Create(studio.Services);
        var wrong = new List<string>();
        foreach (var (sql, dialect) in tsql.Select(sql => (sql, CellLanguage.TSql)).Concat(duck.Select(sql => (sql, CellLanguage.DuckDb))))
        {
            var output = new QueryOutput();
            await runner.RunAsync(sql, dialect, output, () => { });
            wrong.AddRange($"{output.Error}".Contains("needs the Engineer role") ? [] : [$"{sql}: {output.State} {output.Error}"]);
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
        const string Own = "SELECT * INTO #mine FROM v; ALTER TABLE #mine ADD n int; DECLARE @t TABLE (id int); "
            + "BEGIN TRAN; INSERT @t VALUES (dbo.f()); DELETE #mine; ROLLBACK; SELECT t.id FROM #mine m JOIN @t t ON t.id = m.id";
        Assert.Equal(["1"], await (await studio.RunAsync(Own, CellLanguage.TSql)).LinesAsync());
        Assert.Equal(["tent"], await (await studio.RunAsync("SELECT item FROM 'raw/orders.csv' WHERE id = 1")).LinesAsync());
        Assert.Equal(before, Contents());
        Assert.Contains(AuditOf(studio), entry => entry is { User: "the Engineer", Action: "Create schema", Subject: "s" });
        Assert.Contains(AuditOf(studio), entry => entry is { User: "the Engineer", Action: "Roll back table", Subject: "dbo.t" });
    }

    [Fact]
    public async Task Runs_and_commits_name_who_started_them_and_a_schedule_runs_as_the_system()
    {
        Lake.Write("raw/inbox/a.csv", "id\n1\n");
        await using var studio = await StartAsync(Tokens);
        var watching =
            new LoadDefinition { Source = "raw/inbox", Target = "bronze/inbox", Watch = true, Stream = new() { SettleSeconds = 0 } };
        using (As(Role.Engineer))
        {
            studio.Get<SavedLoadBook>().Save(Saved with { Schedule = new() { Cron = "0 6 * * *" } }, null);
            studio.Get<SavedLoadBook>().Save(new() { Name = "inbox", Load = watching }, null);
            await studio.Get<StreamService>().StartAsync("inbox");
        }

        var posted =
            await SendAsync(studio, TokenOf(Role.Admin), "POST", "/api/loads", new { source = $"{Orders}", target = "bronze/own" });
        Assert.Equal("Admin token", (await studio.WaitAsync(await TestStudio.ReadRunAsync(posted), RunState.Succeeded)).User);
        Clock.Ahead = TimeSpan.FromDays(1);
        await studio.Get<Scheduler>().StartDueAsync();
        await studio.WaitAsync((await studio.Runs.ListAsync(new())).Single(run => run.SavedLoad == Saved.Name), RunState.Succeeded);
        await studio.Get<StreamService>().WatchAsync("inbox", studio.Patience).FirstAsync(stream => stream.Progress.RowsLoaded == 1);

        foreach (var (table, user) in new[] { ("own", "Admin token"), ("orders", "system"), ("inbox", "the Engineer") })
        {
            Assert.Contains($"\"userName\":\"{user}\"",
                await File.ReadAllTextAsync(Lake.PathOf($"bronze/{table}/_delta_log/{0:D20}.json")));
        }
    }

    private static Action[] ConnectionChanges(ConnectionBook book)
    {
        var connection = SavedConnection.Of("local", new KafkaSettings("127.0.0.1:1"));
        return [() => book.Save(connection, null), () => book.Test(connection, null, default), () => book.Delete("local")];
    }

    private static Action Waiting(Func<Task> change) => () => change().GetAwaiter().GetResult();

    private Action[] Changes(TestStudio studio)
    {
        var (files, tables, rules) = (studio.Get<LakeFiles>(), studio.Get<TableChanges>(), studio.Get<ReadRules>());
        var (loads, streams, library) = (studio.Get<SavedLoadBook>(), studio.Get<StreamService>(), studio.Get<DocumentLibrary>());
        var script = new DocumentRecord { Id = Guid.NewGuid(), Name = "script", IsNotebook = false };
        var (table, file) = (Lake["bronze/orders"], Lake[$"{Orders}"]);
        return
        [
            () => files.CreateFolder(Orders.Parent, "new"), () => files.Rename(Orders, "b.csv"), () => files.Delete(Orders),
            Waiting(() => files.UploadAsync(Orders, Stream.Null, overwrite: true, default)),
            () => files.Repair(new RepairedCopy(file.GetFile(), ReadOptions.Detect, file), Orders, Orders),
            () => tables.Restore(table, 0, new()), () => tables.Compact(table, new()), () => tables.Vacuum(table, new()),
            () => tables.Replay(new RejectReplay(Saved.Load, Lake.Resolver, "bronze/orders/_rejects/r.parquet"), Saved.Load.Target, []),
            Waiting(() => studio.Runs.StartAsync(Saved.Load)), Waiting(() => studio.Runs.StartSavedAsync(Saved.Name)),
            Waiting(() => studio.Runs.CancelAsync(Guid.Empty)), () => loads.Save(Saved, Saved.Name), () => loads.Delete(Saved.Name),
            Waiting(() => streams.StartAsync("s")), Waiting(() => streams.PauseAsync("s")), Waiting(() => streams.ResetAsync("s", true)),
            () => rules.Save(Orders, new()), () => rules.Move(rules.All[0], Orders.Parent), () => rules.Forget(rules.All[0]),
            () => studio.Get<RecipeBook>().Save("r", Recipe.Suggested), () => studio.Get<RecipeBook>().Delete("r"),
            () => library.Create("script", Document.Script(CellLanguage.TSql, "")), () => library.KeepDraft(script, "{}"),
            () => library.Save(script, "{}"), () => library.Rename(script, "other"), () => library.DiscardDraft(script.Id),
            () => library.Delete(script.Id), studio.Get<QueryHistory>().Clear, () => studio.Get<AuditReader>().List(),
            () => studio.Get<TopicBrowser>().SendSamples(new TopicAddress("local", "t"), default),
        ];
    }

    private List<string> Contents() =>
    [
        .. new[] { Lake.Root, Home.PathOf("warehouse") }.Where(Directory.Exists)
            .SelectMany(root => new DirectoryInfo(root).EnumerateFiles("*", SearchOption.AllDirectories))
            .Select(file => $"{file.FullName} {file.Length}").Order(),
    ];
}
