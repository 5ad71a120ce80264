using IngestStudio.Delta;
using IngestStudio.Loads.Catalog;

namespace IngestStudio.Loads.Tests.Scripts;

public sealed class TSqlWriteTests() : ScriptTest(SqlDialect.TSql)
{
    private const string Stock = """
        CREATE TABLE stock (id int NOT NULL, [item name] varchar(5), qty tinyint DEFAULT 9);
        INSERT stock VALUES (1, 'nut', 10), (2, 'bolt', 20);
        INSERT stock VALUES (3, 'pin', NULL);
        """;

    private const string Unchanged = "1|nut|10 2|bolt|20 3|pin|NULL";
    private const string Delivery = "(VALUES (2, 5), (3, 0), (4, 7)) AS d(id, qty)";

    [Theory]
    [InlineData("INSERT stock (id) SELECT '4'; INSERT stock VALUES (5, NULL, DEFAULT)", $"{Unchanged} 4|NULL|9 5|NULL|9")]
    [InlineData("WITH c AS (SELECT max(id) m FROM stock) INSERT stock (qty, id) SELECT 2.9, m + 1 FROM c", $"{Unchanged} 4|NULL|2")]
    [InlineData("UPDATE stock SET qty += 1, [item name] = NULL WHERE [item name] = 'BOLT'", "1|nut|10 2|NULL|21 3|pin|NULL")]
    [InlineData("UPDATE dbo.stock SET id = qty, qty = id WHERE stock.qty > 10", "1|nut|10 3|pin|NULL 20|bolt|2")]
    [InlineData($"UPDATE s SET qty = d.qty FROM stock s JOIN {Delivery} ON d.id = s.id", "1|nut|10 2|bolt|5 3|pin|0")]
    [InlineData($"UPDATE stock SET qty = d.qty FROM {Delivery} WHERE d.id = stock.id AND d.qty > 0", "1|nut|10 2|bolt|5 3|pin|NULL")]
    [InlineData("UPDATE s SET qty = 1 FROM stock s CROSS JOIN stock t WHERE s.id < t.id", "1|nut|1 2|bolt|1 3|pin|NULL")]
    [InlineData("DELETE stock WHERE qty <> 10", "1|nut|10 3|pin|NULL")]
    [InlineData("DELETE FROM stock WHERE id < (SELECT max(id) FROM stock)", "3|pin|NULL")]
    [InlineData($"DELETE s FROM {Delivery} LEFT JOIN stock s ON d.id = s.id", "1|nut|10")]
    [InlineData("DELETE stock", "")]
    [InlineData("TRUNCATE TABLE stock; INSERT stock (id) VALUES (7)", "7|NULL|9")]
    [InlineData($"""
        MERGE stock AS s USING {Delivery} ON s.id = d.id
        WHEN MATCHED AND s.qty > 0 THEN UPDATE SET qty = s.qty + d.qty
        WHEN MATCHED THEN DELETE
        WHEN NOT MATCHED THEN INSERT (id, qty) VALUES (d.id, d.qty)
        WHEN NOT MATCHED BY SOURCE THEN UPDATE SET [item name] = 'old';
        """, "1|old|10 2|bolt|25 4|NULL|7")]
    [InlineData($"MERGE stock USING {Delivery} ON stock.id = d.id WHEN NOT MATCHED THEN INSERT VALUES (id, 'new', qty);",
        $"{Unchanged} 4|new|7")]
    [InlineData("SELECT * INTO #t FROM stock WHERE id = 1; UPDATE #t SET id = 8; INSERT stock SELECT * FROM #t", $"{Unchanged} 8|nut|10")]
    [InlineData("WITH c AS (SELECT *, ROW_NUMBER() OVER (PARTITION BY id % 2 ORDER BY id DESC) n FROM stock) DELETE c WHERE n > 1",
        "2|bolt|20 3|pin|NULL")]
    [InlineData("WITH stock AS (SELECT * FROM dbo.stock WHERE id = 1) DELETE dbo.stock FROM stock s WHERE stock.id > s.id", "1|nut|10")]
    [InlineData("WITH c AS (SELECT * FROM stock) DELETE a FROM c a JOIN c b ON a.id > b.id WHERE b.id = 2", "1|nut|10 2|bolt|20")]
    [InlineData("DELETE x FROM (SELECT TOP 1 qty FROM stock ORDER BY id DESC) x", "1|nut|10 2|bolt|20")]
    [InlineData("WITH a(k, q) AS (SELECT id, qty FROM stock), b AS (SELECT * FROM a WHERE k = 2) UPDATE b SET q += k",
        "1|nut|10 2|bolt|22 3|pin|NULL")]
    [InlineData("ALTER TABLE stock ADD a int DEFAULT 4, b char(1); INSERT stock (id) VALUES (4); DELETE stock WHERE id < 3",
        "3|pin|NULL|NULL|NULL 4|NULL|9|4|NULL")]
    [InlineData("ALTER TABLE stock ADD a bit NOT NULL DEFAULT 1; ALTER TABLE stock DROP COLUMN qty, [item name]", "1|true 2|true 3|true")]
    [InlineData("ALTER TABLE stock ALTER COLUMN qty decimal(4,1); UPDATE stock SET qty += 300 WHERE id = 1",
        "1|nut|310.0 2|bolt|20.0 3|pin|NULL")]
    [InlineData("EXEC sp_rename 'dbo.stock.qty', 'on hand', 'COLUMN'; DELETE stock WHERE [on hand] > 0", "3|pin|NULL")]
    [InlineData("ALTER TABLE stock ADD DEFAULT 'new' FOR [item name]; INSERT stock (id) VALUES (4)", $"{Unchanged} 4|new|9")]
    [InlineData("BEGIN TRAN; DELETE stock WHERE id > 1; BEGIN TRAN; COMMIT; IF @@TRANCOUNT = 1 COMMIT", "1|nut|10")]
    [InlineData("""
        DECLARE @t TABLE (id int); BEGIN TRY BEGIN TRAN; INSERT @t VALUES (7); TRUNCATE TABLE stock; INSERT stock (id) VALUES (5), (1 / 0)
        COMMIT END TRY BEGIN CATCH IF XACT_STATE() = -2 ROLLBACK END CATCH; INSERT stock (id) SELECT id FROM @t
        """, $"{Unchanged} 7|NULL|9")]
    public void ItChanges(string statement, string expected) =>
        Assert.Equal(expected, Run($"{Stock} {statement}; SELECT * FROM stock ORDER BY id"));

    [Theory]
    [InlineData("INSERT stock VALUES (4, 'a', 1), (NULL, 'b', 2)", "does not allow NULL")]
    [InlineData("INSERT stock VALUES (4, 'a', 256)", "overflow")]
    [InlineData("INSERT stock VALUES (4, 'washer', 1)", "truncated")]
    [InlineData("INSERT stock SELECT 4", "does not match")]
    [InlineData("INSERT stock (nope) VALUES (4)", "no column nope")]
    [InlineData("UPDATE stock SET id = qty", "does not allow NULL")]
    [InlineData("UPDATE stock SET qty = qty - 11", "overflow")]
    [InlineData("MERGE stock s USING (VALUES (1), (1)) d(id) ON s.id = d.id WHEN MATCHED THEN UPDATE SET qty = 0;",
        "More than one source row")]
    [InlineData("DELETE stock OUTPUT deleted.id", "OUTPUT is not supported")]
    [InlineData("CREATE TABLE STOCK (a int)", "already an object")]
    [InlineData("SELECT id + 1 INTO other FROM stock", "has no name")]
    [InlineData("DROP VIEW stock", "Use DROP TABLE")]
    [InlineData("BEGIN TRAN; DELETE stock WHERE id = 1; INSERT stock (id) VALUES (4)", "ends within a transaction")]
    [InlineData("BEGIN TRAN; UPDATE stock SET qty = 0; DROP TABLE stock", "DROP TABLE within a transaction is not supported")]
    [InlineData("BEGIN TRAN; BEGIN TRY DELETE stock; PRINT 1 / 0 END TRY BEGIN CATCH END CATCH; COMMIT", "can only be rolled back")]
    [InlineData("BEGIN TRAN; BEGIN TRY PRINT 1 / 0 END TRY BEGIN CATCH DELETE stock; ROLLBACK END CATCH", "can only be rolled back")]
    [InlineData("BEGIN TRAN; DELETE stock; EXEC sp_rename 'stock', 'old'", "sp_rename within a transaction is not supported")]
    [InlineData("EXEC sp_rename 'stock.qty', '', 'COLUMN'", "needs a name and a new name")]
    [InlineData("EXEC sp_rename 'stock.id', 'item_name', 'COLUMN'", "would both be stored as item_name")]
    [InlineData("ALTER TABLE stock ADD [item;name] int", "would both be stored as item_name")]
    [InlineData("ALTER TABLE stock ADD QTY int", "named twice")]
    [InlineData("ALTER TABLE stock ADD a int NOT NULL", "does not allow NULL")]
    [InlineData("ALTER TABLE stock ALTER COLUMN [item name] varchar(3)", "truncated")]
    [InlineData("WITH c AS (SELECT DISTINCT qty FROM stock) DELETE c", "cannot be changed through")]
    [InlineData("WITH c AS (SELECT qty + 1 AS qty FROM stock) UPDATE c SET qty = 0", "is computed")]
    [InlineData("SET ANSI_NULLS OFF", "SET ANSI_NULLS OFF is not supported")]
    public void ItRefusesAndChangesNothing(string statement, string reason)
    {
        var error = Failure($"{Stock}\n{statement}");
        Assert.Contains(reason, error.Text);
        Assert.Equal(4, error.Line);
        Assert.Equal(Unchanged, Run("SELECT * FROM stock ORDER BY id"));
    }

    [Fact]
    public void OnlyTouchedFilesAreRewritten()
    {
        Run(Stock);
        var before = Files();
        Run("UPDATE stock SET qty = 3 WHERE id = 3; DELETE stock WHERE id = 99");
        Assert.Equal("1 row updated in dbo.stock.\n0 rows deleted in dbo.stock.", Messages);
        Assert.Equal([before[0]], Files().Intersect(before));
        Assert.Equal(["1|nut|10", "2|bolt|20", "3|pin|3"], Chdb.Read(FolderOf("dbo.stock"), clauses: "ORDER BY id").Lines);
        var last = TableHistory.Read(Home["warehouse/dbo/stock"], TestContext.Current.CancellationToken).First();
        Assert.Equal(("UPDATE", 1), (last.Operation, last.RowsUpdated));

        List<string> Files() => [.. Catalog.Find(new TableName("dbo", "stock"))!.Table!.Files.Select(file => file.Path)];
    }

    [Theory]
    [InlineData("UPDATE stock SET qty = 0", "DELETE stock WHERE id = 1", "2|20 3|NULL")]
    [InlineData("ALTER TABLE stock DROP COLUMN qty", "INSERT stock (id) VALUES (4)", "1|10 2|20 3|NULL 4|9")]
    [InlineData("INSERT stock (id) VALUES (4)", "ALTER TABLE stock ALTER COLUMN qty bigint", "1|10 2|20 3|NULL")]
    public void AChangeThatLosesARaceIsRefused(string loser, string winner, string expected)
    {
        Run(Stock);
        Restart(Options with
        {
            RunWrite = (write, cancellation) =>
            {
                RunElsewhere(winner);
                return write.Run(cancellation);
            },
        });
        Assert.Contains("another writer", Failure(loser).Text);
        Assert.Equal(expected, Run("SELECT id, qty FROM stock ORDER BY id"));
    }

    [Theory]
    [InlineData("INSERT stock (id) VALUES (8)", "Another writer", "3 8")]
    [InlineData("DROP TABLE stock; SELECT 7 id INTO stock; INSERT stock VALUES (8); INSERT stock VALUES (9); DELETE stock WHERE id = 9",
        "Another table", "7 8")]
    public void ARollbackSparesAnotherWritersRows(string other, string reason, string expected)
    {
        Run(Stock);
        AfterEachWrite(() => RunElsewhere(other));
        Assert.Contains($"dbo.stock was not rolled back. {reason}", Failure("BEGIN TRAN; DELETE stock WHERE id < 3; ROLLBACK").Text);
        Assert.Equal(expected, Run("SELECT id FROM stock ORDER BY id"));
    }

    [Fact]
    public void ARollbackBringsBackNoFileThatIsGone()
    {
        Run(Stock);
        var first = Catalog.Find(new TableName("dbo", "stock"))!.Table!.Files[0].Path;
        AfterEachWrite(() => File.Delete(Path.Combine(FolderOf("dbo.stock"), first)));
        Assert.Contains("vacuumed or deleted", Failure("BEGIN TRAN; DELETE stock WHERE id = 1; ROLLBACK").Text);
        Assert.Equal("2 3", Run("SELECT id FROM stock ORDER BY id"));
    }

    [Fact]
    public void AnotherReaderFollowsRollbacksAndChangedColumns()
    {
        Run($"""
            {Stock} BEGIN TRAN; DELETE stock WHERE id = 1; INSERT stock (id) VALUES (4); ROLLBACK
            ALTER TABLE stock ADD z int; UPDATE stock SET z = 5 WHERE z IS NULL AND id = 3; EXEC sp_rename 'stock.z', 'y', 'COLUMN'
            ALTER TABLE stock DROP COLUMN qty; ALTER TABLE stock ADD qty date; ALTER TABLE stock ALTER COLUMN y decimal(2,1)
            """);
        Assert.Equal(
            [Unchanged, "1|nut|10|NULL 2|bolt|20|NULL 3|pin|NULL|5", "1|nut|NULL|NULL 2|bolt|NULL|NULL 3|pin|5.0|NULL"],
            Chdb.ReadVersions(FolderOf("dbo.stock"), [5, 7, null], clauses: "ORDER BY id").Select(read => string.Join(' ', read.Lines)));
    }

    [Fact]
    public void AColumnThatTSqlDidNotMakeTakesANameAndADefault()
    {
        Run("CREATE TABLE dbo.t AS SELECT 1 i, 2::tinyint b, {'a': 1} s", SqlDialect.DuckDb);
        Assert.Equal("5|NULL", Run("""
            ALTER TABLE t ADD DEFAULT 5 FOR b; EXEC sp_rename 't.s', 'the rest', 'COLUMN'; INSERT t (i) VALUES (2)
            SELECT b, [the rest] FROM t WHERE i = 2; ALTER TABLE t ADD o datetimeoffset
            """));
        Assert.Contains("o keeps each instant but not its offset", Messages);
    }

    [Fact]
    public void AnUpdateKeepsPartitionsAndNestedValues()
    {
        Run("CREATE TABLE dbo.t PARTITIONED BY (p) AS SELECT i % 2 p, i, [{'a': i}] n FROM range(50000) t(i)", SqlDialect.DuckDb);
        Run("UPDATE t SET p = 2 WHERE i = 49999; DELETE t WHERE i BETWEEN 1 AND 49998");
        Run("ALTER TABLE t ADD z int; ALTER TABLE t DROP COLUMN z");
        Assert.Equal(["p"], Catalog.Find(new TableName("dbo", "t"))!.Table!.PartitionColumns);
        Assert.Equal("""0|0|[{"a":0}] 2|49999|[{"a":49999}]""", Run("FROM t ORDER BY i", SqlDialect.DuckDb));
    }

    [Fact]
    public void DeclaredTypesOutlastTheSession()
    {
        Run("""
            CREATE TABLE t (k int IDENTITY(10, 5), g uniqueidentifier, d decimal(5,2), at datetime2(0), b bit,
                c varchar(3) COLLATE Latin1_General_BIN);
            INSERT t VALUES ('0a0a0a0a-0000-0000-0000-00000000000b', 1.005, '2025-01-02 03:04:05', 1, 'a');
            INSERT t (b) VALUES (0), (0);
            """);
        Restart(Options);
        Assert.Equal("10 15 20", Run("SELECT k FROM t ORDER BY k"));
        Assert.Equal("0A0A0A0A-0000-0000-0000-00000000000B|1.01|2025-01-02 03:04:05",
            Run("SELECT g, d, at FROM t WHERE c = 'a' AND c <> 'A'"));
        Assert.Equal("int uniqueidentifier decimal",
            Run("SELECT TOP 3 DATA_TYPE FROM INFORMATION_SCHEMA.COLUMNS ORDER BY ORDINAL_POSITION"));
        Assert.Contains("IDENTITY_INSERT", Failure("INSERT t (k) VALUES (1)").Text);
    }

    private void RunElsewhere(string script)
    {
        using var other = new Loads.Scripts.ScriptSession(Options);
        Assert.True(other.Run(script, SqlDialect.TSql, _ => { }, TestContext.Current.CancellationToken));
    }

    private void AfterEachWrite(Action meddle) => Restart(Options with
    {
        RunWrite = (write, cancellation) =>
        {
            var result = write.Run(cancellation);
            meddle();
            return result;
        },
    });
}
