using System.Net;
using System.Net.Sockets;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Databases.Tests;

public sealed class ReadingTests
{
    public static TheoryData<string> Products => ["postgres", "mariadb"];

    [Theory, MemberData(nameof(Products))]
    public void Odd_names_are_listed_addressed_and_read(string product)
    {
        var server = TestDatabase.Of(product);
        const string Name = "a.\"b`; c";
        var quoted = server.Database.Dialect.Quote(Name);
        server.Run($"CREATE TABLE {quoted} ({quoted} integer); INSERT INTO {quoted} VALUES (1), (2); CREATE VIEW v AS SELECT 1 AS one");
        var tables = server.Database.ListTables();
        Assert.Equal([(Name, false), ("v", true)], tables.Select(table => (table.Name.Name, table.IsView)));
        var address = DatabaseAddress.Parse(new DatabaseAddress("shop", tables[0].Name).ToString());
        Assert.Equal(["2"], Table.Of(DatabaseDataset.Open(server.Database, address.Table).Above(Name, "1")).Rows);
    }

    [Theory, MemberData(nameof(Products))]
    public void The_server_applies_a_lower_bound_exactly(string product)
    {
        var server = TestDatabase.Of(product, """
            CREATE TABLE t (id bigint, seen timestamp(6));
            INSERT INTO t VALUES (9007199254740992, '2024-01-01 00:00:00.000001'), (9007199254740993, '2024-01-01 00:00:00.000002')
            """);
        string[] last = ["9007199254740993|2024-01-01 00:00:00.000002"];
        Assert.Equal(last, Table.Of(server.Open("t").Above("ID", "9007199254740992")).Rows);
        Assert.Equal(last, Table.Of(server.Query("SELECT * FROM t; -- all").Above("seen", "2024-01-01 00:00:00.000001")).Rows);
    }

    [Theory, MemberData(nameof(Products))]
    public void A_query_cannot_change_anything(string product)
    {
        var server = TestDatabase.Of(product, "CREATE TABLE t (id integer); INSERT INTO t VALUES (1); CREATE SEQUENCE s");
        string[] queries =
        [
            "DELETE FROM t", "SELECT 1; DELETE FROM t", "WITH d AS (DELETE FROM t RETURNING id) SELECT * FROM d", "SELECT * INTO u FROM t",
            product == "postgres" ? "SELECT nextval('s')" : "SELECT nextval(s)", "-- nothing",
        ];
        Assert.All(queries, query => Assert.ThrowsAny<StudioException>(() => server.Query(query)));
        Assert.Equal(["1|a;b|1"], Table.Of(server.Query("/* ; */ SELECT id, 'a;b' AS x, id FROM t;")).Rows);
    }

    [Theory, MemberData(nameof(Products))]
    public void A_preview_of_a_huge_result_fetches_only_its_start(string product)
    {
        var preview = Preview.Read(Huge(TestDatabase.Of(product)));
        Assert.Equal((1000, false), (preview.Rows.Count, preview.IsComplete));
    }

    [Theory, MemberData(nameof(Products))]
    public void Rows_stream_until_they_are_cancelled(string product)
    {
        using var cancel = new CancellationTokenSource();
        var dataset = Huge(TestDatabase.Of(product));
        using var reader = dataset.Read(dataset.Plan(1).Single(), new ReadContext(_ => { }, cancel.Token));
        Assert.InRange(reader.Next()!.RowCount, 1, 1 << 14);
        cancel.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => reader.Next());
    }

    [Theory, MemberData(nameof(Products))]
    public void A_killed_connection_is_an_error_and_not_the_end_of_the_rows(string product)
    {
        var server = TestDatabase.Of(product);
        var dataset = Huge(server);
        using var reader = dataset.Read(dataset.Plan(1).Single(), new ReadContext(_ => { }));
        reader.Next();
        server.KillConnections();
        var error = Assert.Throws<DatabaseException>(() =>
        {
            while (reader.Next() is not null)
                continue;
        });
        Assert.Contains("was lost", error.Message);
        Assert.True(error.IsPassing);
    }

    [Theory, MemberData(nameof(Products))]
    public void A_failed_test_names_the_cure_and_not_the_password(string product)
    {
        var server = TestDatabase.Of(product);
        Assert.Matches(@"^(PostgreSQL|MariaDB) \d+\.", server.Database.Test());
        using var closed = new Socket(SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var silent = server.Settings with { Port = ((IPEndPoint)closed.LocalEndPoint!).Port };

        Assert.Contains("Check the user and the password", Failure(server.Settings, "wr;ong='pass"));
        Assert.Contains("'nowhere' does not exist", Failure(server.Settings with { Database = "nowhere" }, TestDatabase.Password));
        Assert.Contains("Check the host and the port", Failure(silent, TestDatabase.Password));
        Assert.Contains("encryption", Failure(server.Settings with { Encryption = Encryption.Unverified }, TestDatabase.Password));
        Assert.Contains("Manage lists the tables", Assert.Throws<DatabaseException>(() => server.Open("absent")).Message);

        static string Failure(DatabaseSettings settings, string password)
        {
            var error = Assert.Throws<DatabaseException>(() => new Database("shop", settings, password).Test());
            Assert.DoesNotContain(password, error.ToString());
            return error.Message;
        }
    }

    private static DatabaseDataset Huge(TestDatabase server) => server.Query(server.Settings.Kind == DatabaseKind.PostgreSql
        ? "SELECT generate_series(1, 100000000000) AS n"
        : "SELECT seq FROM seq_1_to_100000000000");
}
