using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.Tests;

public sealed class QuerySessionTests : IDisposable
{
    private readonly TempLake _lake = new();
    private readonly QuerySession _session;

    public QuerySessionTests()
    {
        _session = new QuerySession(_lake.Resolver);
        _lake.Write("raw/people.csv", "id;name\n1;Ann\n2;Bo\n3;Cy\n");
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        _session.Dispose();
        _lake.Dispose();
    }

    [Theory]
    [InlineData("SELECT people.name FROM 'raw/people.csv' WHERE id = 2", "Bo")]
    [InlineData("SELECT count(*) FROM 'raw/*.csv' a, 'raw' b JOIN 'raw/people.csv' AS c ON b.id = c.id, 'raw'", "27")]
    [InlineData("SELECT 'FROM ''a;b''', $x$ FROM 'b'; $x$ /* FROM 'c' /* ; */ */ -- FROM 'd'", "FROM 'a;b'| FROM 'b'; ")]
    [InlineData("SELECT trim('x' FROM 'xax'), 'a' IS DISTINCT FROM 'b' FROM 'raw' ORDER BY 1, 2 LIMIT 1", "a|true")]
    [InlineData("FROM (VALUES ('a', 'b'), ('c', 'd')) SELECT 'x', 'y' LIMIT 1", "x|y")]
    [InlineData("CREATE TEMP VIEW v AS FROM 'raw'; SELECT sum(id) FROM v;", "6")]
    [InlineData("SELECT column_name FROM (DESCRIBE 'raw/people.csv')", "id\nname")]
    [InlineData("PIVOT 'raw/people.csv' ON name USING sum(id)", "1|2|3")]
    [InlineData("SELECT 170141183460469231731687303715884105727::HUGEINT, NULL", "170141183460469231731687303715884105727|")]
    [InlineData("SELECT TIME '01:02:03.5', INTERVAL 3 DAY, 'b'::ENUM('a', 'b'), 18446744073709551615::UBIGINT",
        "01:02:03.5|3 days|b|18446744073709551615")]
    [InlineData("SELECT [{'u': '00000000-0000-0000-0000-0000000000ff'::UUID}], [1, 2]::INT[2]",
        """[{"u":"00000000-0000-0000-0000-0000000000ff"}]|[1,2]""")]
    public void Answers(string sql, string expected) => Assert.Equal(expected, Query(sql));

    [Theory]
    [InlineData("SELECT 'ééé',\n id FROM 'raw' WHERE nope = 1", 2, 22, "nope")]
    [InlineData("SELECT 1;\nSELECT 'ééé' FROM 'raw' WHERE ) = 1", 2, 31, "syntax error")]
    [InlineData("SELECT *\nFROM 'raw/none.csv'", 2, 6, "raw/none.csv")]
    [InlineData("FROM delta.`raw`", 1, 6, "no Delta table")]
    [InlineData("SELECT 'open", 1, 8, "never closed")]
    public void ErrorsHaveTheirPlace(string sql, int line, int column, string reason)
    {
        var error = Assert.Throws<QueryException>(() => Query(sql));
        Assert.Contains(reason, error.Reason);
        Assert.Equal((line, column), (error.Line, error.Column));
    }

    [Theory]
    [InlineData("FROM read_text('ROOT/raw/people.csv')", "only the lake")]
    [InlineData("FROM read_parquet('ROOT/raw/*')", "only the lake")]
    [InlineData("FROM glob('ROOT/*')", "only the lake")]
    [InlineData("FROM '../people.csv'", "not a valid lake path")]
    [InlineData("COPY (SELECT 1) TO 'ROOT/out.csv'", "cannot start with COPY")]
    [InlineData("EXPLAIN ANALYZE COPY (SELECT 1) TO 'ROOT/out.csv'", "cannot start with COPY")]
    [InlineData("ATTACH 'ROOT/x.db'", "cannot start with ATTACH")]
    [InlineData("FROM lake_scan(NULL, NULL)", "Name the data")]
    [InlineData("LOAD json", "cannot start with LOAD")]
    [InlineData("SET threads = 9", "cannot start with SET")]
    public void TheSandboxRefuses(string sql, string reason) =>
        Assert.Contains(reason, Assert.Throws<QueryException>(() => Query(sql.Replace("ROOT", _lake.Root))).Reason);

    [Fact]
    public void TheSandboxIsLocked() => Assert.Equal("false|true|UTC", Query(
        "SELECT current_setting('enable_external_access'), current_setting('lock_configuration'), current_setting('TimeZone')"));

    [Fact]
    public void ResultColumnsHaveDistinctNames() =>
        Assert.Equal("id integer, ID_1 text", _session.Execute("SELECT 1 AS id, 'x' AS ID", Token).Schema.ToString());

    [Fact]
    public void MemoryIsLimited()
    {
        using var small = new QuerySession(null, limits: new QueryLimits { MemoryBytes = 16 << 20, SpillBytes = 1 << 20 });
        Assert.Contains(
            "its limit",
            Assert.Throws<QueryException>(() => small.Execute("SELECT list(i) FROM range(50000000) t(i)", Token)).Reason);
    }

    [Fact]
    public void ACancelWhileAStatementIsPlannedStopsItsThreads()
    {
        using var session = new QuerySession(null, limits: new QueryLimits { Threads = 4 });
        for (var microseconds = 0; microseconds < 3000; microseconds += 25)
        {
            using var cancel = new CancellationTokenSource();
            var (clock, delay) = (System.Diagnostics.Stopwatch.StartNew(), microseconds);
            var canceller = new Thread(() =>
            {
                while (clock.Elapsed.TotalMicroseconds < delay)
                    Thread.SpinWait(10);
                cancel.Cancel();
            });
            canceller.Start();
            Assert.ThrowsAny<OperationCanceledException>(
                () => session.Execute("SELECT sum(hash(i)) FROM range(1e15::BIGINT) t(i)", cancel.Token));
            canceller.Join();
        }

        using var after = session.Execute("SELECT 1");
        Assert.Equal("1", after.Next()!.GetText(0, 0));
    }

    [Fact]
    public void CancellingLeavesTheSessionUsable()
    {
        using var stop = new CancellationTokenSource(100);
        Assert.ThrowsAny<OperationCanceledException>(
            () => _session.Execute("SELECT sum(hash(i)) FROM range(1000000000000) t(i)", stop.Token));
        Assert.Equal("1", Query("SELECT 1"));
    }

    [Fact]
    public void MalformedRowsAreReportedOnce()
    {
        _lake.Write("raw/bad.csv", "a,b\n1,2\n3,4\n5,6,7,8\n9,10\n11,12\n");
        using var result = _session.Execute("SELECT count(*) FROM 'raw/bad.csv' x, 'raw/bad.csv' y", Token);
        Assert.Equal("16", result.Next()!.GetText(0, 0));
        Assert.Equal((1, 4), (Assert.Single(result.LeftOut).Rejected, result.LeftOut[0].Examples[0].Line));
    }

    [Theory]
    [InlineData("SELECT max(n) FROM 'raw/late.csv'")]
    [InlineData("SELECT n FROM 'raw/late.csv'")]
    public void ALateValueWidensItsColumn(string sql)
    {
        _lake.Write("raw/late.csv", $"id,n\n{string.Concat(Enumerable.Range(0, 300_000).Select(i => $"{i},{i}\n"))}0,late\n");
        Assert.EndsWith("late", Query(sql));
    }

    [Fact]
    public void AVaryingFieldIsQueryableByPath()
    {
        _lake.Write("raw/events.json", "{\"v\":{\"a\":{\"b\":7}}}\n{\"v\":[5]}\n{\"v\":\"plain\"}\n");
        Assert.Equal("7|\n|5\n|", Query("SELECT v->>'$.a.b', v->>'$[0]' FROM 'raw/events.json'"));
    }

    [Fact]
    public void TablesTravelInTimeAndSkipFiles()
    {
        var first = Append("SELECT 1 AS id, 'a' AS tag, DATE '2025-01-01' AS day");
        Append("SELECT 2 AS id, '007' AS tag, DATE '2025-02-01' AS day");
        Assert.Equal("1", Query("SELECT sum(id) FROM delta.`gold/t` VERSION AS OF 0"));
        Assert.Equal("3", Query("SELECT sum(t.id) FROM delta.`gold/t`"));
        Assert.Contains("gold/t", Assert.Throws<QueryException>(() => Query("FROM delta.`gold/t` TIMESTAMP AS OF '2001-01-01'")).Reason);
        File.Delete(_lake.PathOf($"gold/t/{first.Path}"));
        string[] conditions = ["id > 1", "tag IN ('007', '008')", "day >= '2025-01-15' AND id + 1 > 0", "day = DATE '2025-02-01'"];
        foreach (var condition in conditions)
            Assert.Equal("2", Query($"SELECT id FROM delta.`gold/t` WHERE {condition}"));
        Assert.Contains("is gone", Assert.Throws<QueryException>(() => Query("FROM delta.`gold/t` WHERE tag = 7")).Reason);
    }

    [Fact]
    public void EveryTypeSurvivesTheWayOutAndBack()
    {
        string[] values =
        [
            "i % 2 = 0", "(i % 99 - 50)::TINYINT", "(-i)::SMALLINT", "i::INT", "i", "(i / 3)::FLOAT", "i / 7", "(i % 9)::DECIMAL(3,1)",
            "i::DECIMAL(9,2)", "i::DECIMAL(18,3)", "(-i)::DECIMAL(30,9)", "DATE '1969-01-01' + i::INT", "to_timestamp(i)",
            "make_timestamp(i)",
            "repeat('é', i % 12)", "encode(repeat('x', i % 20))", "{'a': nullif(i % 3, 0), 'b': [[i], NULL, []]}",
            "[{'k': nullif(i % 2, 0)}, NULL, {'k': i}]", "MAP {'k' || i: [i, NULL]}",
        ];
        var columns = values.Select((value, n) => $"CASE WHEN (i + {n}) % 7 > 0 THEN {value} END c{n}");
        var select = $"SELECT {string.Join(", ", columns)} FROM range(5000) t(i)";
        using var maker = new QuerySession(null);
        _session.Register("copy", maker.Execute(select, Token).AsDataset());
        Assert.Equal(
            "5000|0",
            Query($"CREATE TABLE kept AS FROM copy; SELECT (SELECT count(*) FROM kept), count(*) FROM (FROM kept EXCEPT ALL {select})"));
    }

    [Fact]
    public void ABatchQueryRunsOverOneBatchAfterAnother()
    {
        using var rows = _session.Execute("SELECT i FROM range(50000) t(i)", Token);
        using var step = new BatchQuery(rows.Schema, "SELECT i * 2 AS twice FROM batch WHERE i % 20000 = 1", Token);
        var found = new List<string>();
        while (rows.Next() is { } batch)
            found.AddRange(step.Run(batch).SelectMany(Lines));
        Assert.Equal(["2", "40002", "80002"], found);
        Assert.Equal("twice long", step.Schema.ToString());
    }

    [Fact]
    public void ABatchQueryKeepsNothingOfACancelledOneBeforeIt()
    {
        using var stop = new CancellationTokenSource();
        using (var numbers = _session.Execute("SELECT 1 AS i", Token))
        using (var first = new BatchQuery(numbers.Schema, "SELECT i FROM batch", stop.Token))
        {
            stop.Cancel();
            Assert.ThrowsAny<OperationCanceledException>(() => first.Run(numbers.Next()!).ToList());
        }

        using var words = _session.Execute("SELECT 'a' AS word", Token);
        using var second = new BatchQuery(words.Schema, "SELECT upper(word) FROM batch", Token);
        Assert.Equal(["A"], second.Run(words.Next()!).SelectMany(Lines));
    }

    [Fact]
    public void ABatchQueryThatTakesOverAPlanHasItsOwnTokenAndTime()
    {
        const string select = "SELECT i, epoch_us(now()) FROM batch";
        using var numbers = _session.Execute("SELECT 1 AS i", Token);
        var batch = numbers.Next()!;
        using CancellationTokenSource earlier = new(), later = new();
        string before;
        using (var first = new BatchQuery(numbers.Schema, select, earlier.Token))
            before = first.Run(batch).SelectMany(Lines).Single();
        using var second = new BatchQuery(numbers.Schema, select, later.Token);
        earlier.Cancel();
        Assert.True(SpinWait.SpinUntil(() => second.Run(batch).SelectMany(Lines).Single() != before, TimeSpan.FromSeconds(30)));
        later.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => second.Run(batch).ToList());
    }

    [Fact]
    public void RunsOfEqualValuesReadLikeAnyOthers()
    {
        const string select = """
            SELECT i, i // 5000 - 1 AS a, (i // 7000 - 1)::INT AS b, DATE '1969-12-31' + (i // 9000)::INT AS c,
                repeat('é' || chr(0), i // 4500 * 3) AS d, nullif(i // 6000, 1) AS e, (i = 3000)::BIGINT AS f, (i = 3000)::VARCHAR AS g
            FROM range(20000) t(i)
            """;
        Append(select);
        Assert.Equal(Query(select), Query("FROM delta.`gold/t` ORDER BY i"));
        foreach (var key in "abcdefg")
        {
            var grouped = $"SELECT {key}, count(*), sum(a), max(d) FROM SOURCE GROUP BY 1 ORDER BY 1";
            Assert.Equal(Query(grouped.Replace("SOURCE", $"({select})")), Query(grouped.Replace("SOURCE", "delta.`gold/t`")));
        }
    }

    [Fact]
    public void APathThatIsNeverReadNeedNotExist() => Assert.Equal("1", Query("WITH unused AS (FROM 'raw/none.csv') SELECT 1"));

    private static IEnumerable<string> Lines(ColumnBatch batch) =>
        Enumerable.Range(0, batch.RowCount).Select(row => string.Join('|', batch.Schema.Select((_, column) => batch.GetText(row, column))));

    private AddFile Append(string select)
    {
        using var rows = _session.Execute(select, Token);
        var (table, basis) = (_lake["gold/t"], DeltaTable.TryLoad(_lake["gold/t"], Token));
        var transaction = new DeltaTransaction(table, basis, basis is null ? CommitMode.Create : CommitMode.Append, rows.Schema, []);
        using var writer = new DataFileWriter(table, transaction.Schema, []);
        while (rows.Next() is { } batch)
            writer.Write(batch);
        var files = writer.Finish();
        transaction.Commit(files, new CommitDetails(User: "test"));
        return files[0];
    }

    private string Query(string script)
    {
        var lines = new List<string>();
        foreach (var statement in SqlStatement.Split(script))
        {
            using var result = _session.Start(statement, Token);
            while (result.ReturnsRows && result.Next() is { } batch)
                lines.AddRange(Lines(batch));
        }

        return string.Join('\n', lines);
    }
}
