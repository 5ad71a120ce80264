using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Scripts;

namespace IngestStudio.Loads.Tests.Scripts;

public sealed class DuckDialectTests : ScriptTest
{
    public DuckDialectTests()
        : base(SqlDialect.DuckDb) => Lake.Write("raw/a b/people.csv", "id,name\n1,Ann\n2,Bo\n");

    [Fact]
    public void ATableIsCreatedFilledAndReadElsewhere()
    {
        Run("""
            CREATE SCHEMA Crm;
            CREATE TABLE crm.People PARTITIONED BY (id) AS FROM 'raw';
            INSERT INTO CRM.people VALUES ('3', 'Cy');
            INSERT INTO crm.people (id) SELECT 4;
            INSERT INTO crm.people BY NAME SELECT 'Ed' AS name, 5 AS id;
            """);
        Assert.Equal(["1|Ann", "2|Bo", "3|Cy", "4|NULL", "5|Ed"], Chdb.Read(FolderOf("crm.people"), "id, name", "ORDER BY id").Lines);
        Assert.Equal("3", Run("SELECT sum(people.id) FROM crm.people VERSION AS OF 0"));
        Assert.StartsWith("3|", Run("DESCRIBE HISTORY crm.people LIMIT 1"));
        Assert.Contains("|tester|CREATE TABLE AS SELECT|", Run("DESCRIBE HISTORY crm.people"));
    }

    [Fact]
    public void The_history_spells_its_parameters_readably() => Assert.Contains(
        """ "partitionBy":"[\"b\"]" """.Trim(), Run("CREATE TABLE dbo.t PARTITIONED BY (b) AS SELECT 1 a, 2 b; DESCRIBE HISTORY dbo.t"));

    [Theory]
    [InlineData("CREATE TABLE delta.`gold/t` AS SELECT 1 a; INSERT OVERWRITE delta.`gold/t` SELECT 2; FROM delta.`gold/t`", "2")]
    [InlineData("CREATE TABLE dbo.t AS SELECT 1 a; CREATE OR REPLACE TABLE dbo.t AS SELECT 'x' b; SELECT b FROM t", "x")]
    [InlineData("CREATE TABLE dbo.t AS SELECT 1; CREATE TABLE IF NOT EXISTS dbo.t AS SELECT 2; FROM t", "1")]
    [InlineData("CREATE TABLE dbo.t AS SELECT 1; WITH t AS (SELECT 2) FROM t; CREATE TEMP VIEW t AS SELECT 3; FROM t, dbo.t x", "2 3|1")]
    [InlineData("CREATE VIEW dbo.v AS SELECT id, explode([7, 8]) e FROM 'raw'; SELECT sum(v.id * e) FROM dbo.v", "45")]
    [InlineData("CREATE TABLE dbo.t (a INT, b DATE[]); INSERT INTO t SELECT 1, ['2025-01-02']; FROM t; DROP TABLE t",
        """1|["2025-01-02"]""")]
    [InlineData("SELECT count(*) FROM 'https://acme.dfs.core.windows.net/raw/a%20b%2Fpeople.csv?sig=x'", "2")]
    [InlineData("SELECT count(*) FROM 'abfss://raw@ACME.dfs.core.windows.net/a b/*.csv'", "2")]
    public void Answers(string script, string expected) => Assert.Equal(expected, Run(script));

    [Theory]
    [InlineData("CREATE TABLE dbo.t (a INT NOT NULL);\nINSERT INTO t VALUES (1), (NULL)", 2, 1, "does not allow NULL")]
    [InlineData("CREATE TABLE dbo.t (a INT);\nINSERT INTO t SELECT nope FROM 'raw'", 2, 22, "nope")]
    [InlineData("CREATE TABLE dbo.t (a INT);\nINSERT INTO t VALUES (1, 2)", 2, 1, "2 values for 1 columns")]
    [InlineData("CREATE TABLE dbo.t (a INT);\nDELETE FROM t", 2, 1, "cannot change dbo.t")]
    [InlineData("CREATE TABLE nowhere.t AS SELECT 1", 1, 1, "no schema nowhere")]
    [InlineData("FROM dbo.none", 1, 6, "no table or view dbo.none")]
    [InlineData("CREATE VIEW dbo.v AS SELECT 1; CREATE OR REPLACE VIEW dbo.v AS FROM dbo.v;\nFROM v", 2, 6, "refers to itself")]
    public void ErrorsHaveTheirPlace(string script, int line, int column, string reason)
    {
        var error = Failure(script);
        Assert.Contains(reason, error.Text);
        Assert.Equal((line, column), (error.Line, error.Column));
    }

    [Fact]
    public void AnErrorNamesTheFileAtFault()
    {
        Lake.Write("raw/cut.parquet", "PAR1\0\0\0\0\0\0\0\0 and no more");
        Assert.Equal("raw/cut.parquet", Failure("FROM 'raw/cut.parquet'").File);
    }

    [Fact]
    public void TheHostRunsEachWrite()
    {
        var writes = new List<ScriptWrite>();
        Restart(Options with
        {
            RunWrite = (write, cancellation) =>
            {
                writes.Add(write);
                return Task.Run(() => write.Run(cancellation), cancellation).GetAwaiter().GetResult();
            },
        });
        Run("CREATE TABLE delta.`gold/t` AS FROM 'raw'");
        var seen = Assert.Single(writes);
        Assert.Equal((2, seen.RunId), (seen.Progress.RowsLoaded, Events.OfType<ScriptMessage>().Single().RunId));
        Assert.Equal(2, LoadJob.FindOutcome(seen.Definition, Lake.Resolver, seen.RunId)?.RowsLoaded);
    }

    [Fact]
    public void SavedChoicesHoldFromTheNextRun()
    {
        var saved = ReadOptions.Detect;
        Restart(Options with { Read = () => saved });
        Assert.Equal("2", Run("CREATE TEMP VIEW n AS SELECT count(*) FROM 'raw'; FROM n"));
        saved = new ReadOptions { Rules = new NoHeaders() };
        Assert.Equal("3", Run("FROM n"));
    }

    [Fact]
    public void AFolderOfParquetIsReadByColumn()
    {
        using (var query = new Query.QuerySession(null))
        {
            var rows = query.Execute(
                "SELECT md5(i::TEXT) wide, i % 2 narrow FROM range(160000) t(i)", TestContext.Current.CancellationToken);
            using var bytes = new MemoryStream();
            Formats.Export.DatasetExport.Write(
                rows.AsDataset(), Formats.Export.ExportFormat.Parquet, bytes, new ReadContext(_ => { }), new ScanMeter());
            Lake.Write("p/day=1/a.parquet", bytes.ToArray());
            Lake.Write("p/day=2/a.parquet", bytes.ToArray());
        }

        var store = new ByteCountingStore(Lake.Store);
        Restart(Options with { Lake = LakeResolver.Within(store) });
        Assert.Equal("1|80000 2|80000", Run("SELECT day, sum(narrow) FROM 'p' GROUP BY 1 ORDER BY 1"));
        Assert.InRange(store.BytesRead, 1, ParquetDataset.Open(Lake["p/day=1/a.parquet"].GetFile()).Bytes);
    }

    private sealed class NoHeaders : IReadRules
    {
        public ReadOptions? For(LakeFile file) => new() { HasHeader = false };
    }
}
