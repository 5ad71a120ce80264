using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Tests.Connections;

public sealed class DatabaseLoadTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData("postgres")]
    [InlineData("mariadb")]
    public void A_table_loads_into_Delta_in_increments_that_the_server_selects(string product)
    {
        var server = TestDatabase.Of(product, """
            CREATE TABLE orders (id integer, item varchar(9), price decimal(7,2), seen timestamp(6));
            INSERT INTO orders VALUES (1, 'Zoë', 1.50, '2024-01-01 10:00:00.000001'), (2, NULL, -3, '2024-01-02 10:00:00')
            """);
        var load = new LoadDefinition { Source = "db:shop/orders", Target = "orders", Watermark = "seen" };
        Assert.Equal(2, Run(server, load).RowsLoaded);
        Assert.True(Run(server, load).HadNothingNew);
        server.Run("INSERT INTO orders VALUES (3, '', 0, '2024-01-02 10:00:00.000001')");
        Assert.Equal(1, Run(server, load).RowsRead);
        Assert.Equal(
            ["1|Zoë|1.50|2024-01-01 10:00:00.000001", "2|NULL|-3.00|2024-01-02 10:00:00.000000", "3||0.00|2024-01-02 10:00:00.000001"],
            Chdb.Read(_lake.PathOf("orders"), clauses: "ORDER BY id").Lines);
    }

    [Fact]
    public void A_connection_that_is_killed_midway_commits_nothing()
    {
        var error = Assert.Throws<DatabaseException>(() => Run(TestDatabase.Postgres(), new()
        {
            Source = "db:shop",
            Query = "SELECT n, CASE WHEN n = 200000 THEN pg_terminate_backend(pg_backend_pid()) END AS ends "
                + "FROM generate_series(1, 300000) n",
            Target = "numbers",
        }));
        Assert.True(error.IsPassing);
        Assert.False(Directory.Exists(_lake.PathOf("numbers")));
    }

    [Fact]
    public void Files_create_a_table_only_if_asked_and_then_follow_the_mode()
    {
        var server = TestDatabase.Postgres();
        _lake.Write("a.jsonl", """{"id": 1, "tags": ["x"], "who": {"n": "Ann"}}""" + "\n");
        _lake.Write("b.jsonl", """{"ID": 1, "who": {"n": "Bo"}, "age": 30}""" + "\n" + """{"ID": 2, "who": null, "age": 40}""" + "\n");
        var load = new LoadDefinition { Source = "a.jsonl", Target = "db:shop/public.people" };
        Assert.Contains("--create-table", Refusal(server, load));
        Run(server, load with { CreateTable = true });
        Assert.Contains("already exists", Refusal(server, load));
        Assert.True(Run(server, load with { Mode = WriteMode.Ignore }).WasIgnored);

        var merge = load with { Source = "b.jsonl", Mode = WriteMode.Merge, Key = ["id"] };
        Assert.Contains("no column 'age'", Refusal(server, merge));
        var merged = Run(server, merge with { MergeSchema = true });
        Assert.Equal((1, 1), (merged.RowsInserted, merged.RowsUpdated));
        Assert.Equal(["1 x Bo 30", "2 40"], server.Texts("SELECT concat_ws(' ', id, tags[1], who->>'n', age) FROM people ORDER BY id"));
        Run(server, load with { Mode = WriteMode.Overwrite });
        Assert.Equal(["1 Ann"], server.Texts("SELECT concat_ws(' ', id, who->>'n', age) FROM people"));
    }

    [Fact]
    public void Text_is_parsed_into_an_existing_tables_types_and_nothing_is_rounded()
    {
        var server = TestDatabase.Postgres("CREATE TABLE t (key serial, code text NOT NULL, price numeric(5,2), rate numeric)");
        _lake.Write("a.csv", "code,price,rate\n007,1.5,0.123456789\n8,2,10\n9,3,\n10,1.234,1\n,1,1\n");
        var load = new LoadDefinition { Source = "a.csv", Target = "db:shop/t", Mode = WriteMode.Append };
        var result = Run(server, load);
        Assert.Equal(["(1,007,1.50,0.123456789)", "(2,8,2.00,10)", "(3,9,3.00,)"], server.Rows("t"));
        Assert.Equal([5L, 6], Quarantine.Read(_lake[result.Rejects!]).Select(row => row.Line));
        Assert.Contains("line 5", Refusal(server, load with { OnBadRows = BadRowPolicy.Fail }));
        Assert.Equal(3, server.Rows("t").Count);
    }

    [Fact]
    public void Many_slices_reach_the_table_once_and_a_watermark_adds_only_the_rest()
    {
        var server = TestDatabase.Postgres();
        var load = new LoadDefinition { Source = "a.csv", Target = "db:shop/t", CreateTable = true, Watermark = "id" };
        foreach (var rows in new[] { 20_000, 20_000, 30_000 })
        {
            _lake.Write("a.csv", "id,note\n" + string.Concat(Enumerable.Range(1, rows).Select(id => $"{id},\"one\n{id},two\"\n")));
            new LoadJob(load, new OneDatabase(_lake.Resolver, server)) { SliceBytes = 50_000 }.Run();
            Assert.Equal([$"{rows} {rows}"], server.Texts("SELECT count(*) || ' ' || count(DISTINCT note) FROM t"));
        }
    }

    [Fact]
    public void New_files_reach_the_table_once_even_when_a_commit_fails_and_again_after_a_reset()
    {
        var server = TestDatabase.Postgres("CREATE TABLE t (id bigint CONSTRAINT small CHECK (id < 3))");
        var load = new LoadDefinition
        {
            Source = "raw",
            Target = "db:shop/t",
            NewFilesOnly = true,
            Stream = new() { SettleSeconds = 0, MaxFilesPerBatch = 1 },
        };
        foreach (var id in new[] { 1, 2, 3 })
            _lake.Write($"raw/{id}.csv", $"id\n{id}\n");
        Assert.Contains("small", Refusal(server, load));
        server.Run("ALTER TABLE t DROP CONSTRAINT small");

        Assert.Equal(1, Run(server, load).RowsLoaded);
        Assert.True(Run(server, load).HadNothingNew);
        Assert.Equal(["(1)", "(2)", "(3)"], server.Rows("t"));
        Loads.Streams.StreamJob.Reset(load, new OneDatabase(_lake.Resolver, server), emptyTable: true, null);
        Assert.Empty(server.Rows("t"));
        Assert.Equal(3, Run(server, load).RowsLoaded);
        server.Run("DROP TABLE t");
        Assert.Equal(3, Run(server, load with { CreateTable = true }).RowsLoaded);
    }

    private LoadResult Run(TestDatabase server, LoadDefinition load) => new LoadJob(load, new OneDatabase(_lake.Resolver, server)).Run();

    private string Refusal(TestDatabase server, LoadDefinition load) => Assert.ThrowsAny<StudioException>(() => Run(server, load)).Message;

    private sealed class OneDatabase(ILakeResolver lake, TestDatabase server) : ILakeResolver, IDatabaseResolver
    {
        public string RejectsFolder => "rejects/";

        public Database Find(string connection) => server.Database;

        public LakeLocation Resolve(string address) => lake.Resolve(address);
    }
}
