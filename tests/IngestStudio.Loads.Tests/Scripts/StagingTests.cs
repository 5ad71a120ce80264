namespace IngestStudio.Loads.Tests.Scripts;

/// <summary>PolyBase and COPY INTO.</summary>
public sealed class StagingTests() : ScriptTest(SqlDialect.TSql)
{
    private const string Source =
        "CREATE EXTERNAL DATA SOURCE lake WITH (TYPE = HADOOP, LOCATION = 'abfss://raw@acme.dfs.core.windows.net');";
    private const string Table = "CREATE TABLE t (id tinyint NOT NULL, name varchar(4), day date);";

    [Fact]
    public void AStagingTableIsFilledBothWays()
    {
        const string Columns = "([Trip] uniqueidentifier NOT NULL, [Seats] tinyint NOT NULL, [Fare] decimal(9,2) NOT NULL)";
        Run("""
            CREATE TABLE delta.`raw/trips/Year=2024` PARTITIONED BY (Month) AS
            SELECT uuid() Trip, (i % 4)::INT Seats, (i / 4)::DECIMAL(38,18) Fare, i % 3 AS Month FROM range(40) t(i)
            """, SqlDialect.DuckDb);
        Run($"""
            CREATE SCHEMA staging
            GO
            CREATE TABLE [staging].[Trip] {Columns}
            WITH (DISTRIBUTION = HASH([Trip]), CLUSTERED COLUMNSTORE INDEX, PARTITION ([Seats] RANGE RIGHT FOR VALUES (1, 2)));
            {Source}
            CREATE EXTERNAL FILE FORMAT pq WITH (FORMAT_TYPE = PARQUET, DATA_COMPRESSION = 'org.apache.hadoop.io.compress.SnappyCodec');
            CREATE EXTERNAL TABLE staging.ext {Columns} WITH (LOCATION = '/trips%2FYear%3D2024', DATA_SOURCE = lake, FILE_FORMAT = pq);
            INSERT INTO staging.Trip SELECT * FROM staging.ext;
            TRUNCATE TABLE staging.Trip;
            COPY INTO staging.Trip FROM 'https://acme.dfs.core.windows.net/raw/trips%2FYear%3D2024'
            WITH (FILE_TYPE = 'PARQUET', COMPRESSION = 'SNAPPY', CREDENTIAL = (IDENTITY = 'Managed Identity'))
            """);
        Assert.All(["DISTRIBUTION has no", "COLUMNSTORE", "RANGE has no", "40 rows inserted", "40 rows copied"], text =>
            Assert.Contains(text, Messages));
        Assert.All(
            Chdb.ReadVersions(FolderOf("staging.trip"), [1, 3], "count(DISTINCT Trip), sum(Seats), sum(Fare)"),
            version => Assert.Equal(["40|60|195.00"], version.Lines));
        Assert.Contains("while staging.ext uses it", Failure("DROP EXTERNAL DATA SOURCE lake").Text);
    }

    [Theory]
    [InlineData("1.a.20250102,2..20250103", "", "FIELDTERMINATOR = '.', ROWTERMINATOR = ','", "1|a|2025-01-02 2|NULL|2025-01-03")]
    [InlineData("h\r\n1||'a||b'||\r\n", "", "FIELDTERMINATOR = '||', FIELDQUOTE = '0x27', FIRSTROW = 2", "1|a||b|NULL")]
    [InlineData("1\ta\t02/01/2025\n", "", @"FIELDTERMINATOR = '\t', ROWTERMINATOR = '0x0A', DATEFORMAT = 'dmy'", "1|a|2025-01-02")]
    [InlineData("a,x,1\n,y,2\n", "(id 3, name DEFAULT 'none' 1)", "FILE_TYPE = 'CSV'", "1|a|NULL 2|none|NULL")]
    [InlineData("1,a,\n256,b,\n3,longer,\n,c,\n5,d,someday\n6\n7,e,\n", "", "MAXERRORS = 5", "1|a|NULL 7|e|NULL")]
    public void CopyIntoReadsAsStated(string text, string columns, string options, string expected)
    {
        Lake.Write("raw/in/k=v/a.txt", text);
        Lake.Write("raw/in/_SUCCESS", "done");
        Assert.Equal(expected, Run($"{Table} COPY INTO t {columns} FROM 'raw/in' WITH ({options}); SELECT * FROM t ORDER BY id"));
    }

    [Theory]
    [InlineData("1.a.20250102,2.b.20250103,3.c.20250104", "FIELDTERMINATOR = '.'", "row terminator")]
    [InlineData("1,a,\n2,b,someday\n", "FILE_TYPE = 'CSV'", "line 2")]
    [InlineData("id,name,day\n1,a,\n", "FILE_TYPE = 'CSV'", "line 1")]
    [InlineData("1,a,\nx,b,\ny,c,\n", "MAXERRORS = 1", "more than the 1 bad")]
    public void AFailedCopyNamesTheCauseAndLoadsNothing(string text, string options, string reason)
    {
        Lake.Write("raw/a.txt", text);
        var error = Failure($"{Table} COPY INTO t FROM 'raw/a.txt' WITH ({options})");
        Assert.Contains(reason, error.Text, StringComparison.OrdinalIgnoreCase);
        Assert.Equal("raw/a.txt", error.File);
        Assert.Equal("0", Run("SELECT count(*) FROM t"));
    }

    [Fact]
    public void RejectedRowsGoToTheErrorFile()
    {
        Lake.Write("raw/a.txt", "1,a,\n2,b\n");
        Run($"{Table} COPY INTO t FROM 'https://acme.blob.core.windows.net/raw/a.txt' WITH (MAXERRORS = 9, ERRORFILE = '/bad')");
        Assert.Equal("2,b\n",
            File.ReadAllText(Directory.GetFiles(Lake.PathOf("raw/bad/_rejectedrows"), "*.Row.Txt", SearchOption.AllDirectories).Single()));
    }

    [Fact]
    public void CopyIntoNumbersAnIdentity()
    {
        Lake.Write("raw/a.txt", "x\ny\n");
        Assert.Equal("1 2 3 4", Run("""
            CREATE TABLE t (k int IDENTITY, v char(1)); COPY INTO t FROM 'raw/a.txt'; COPY INTO t (v) FROM 'raw/a.txt'; SELECT k FROM t ORDER BY k
            """));
    }

    [Fact]
    public void AnExternalTextTableToleratesItsRejectValue()
    {
        Lake.Write("raw/in/a.txt", "n|day\n1|31.01.2025\n|\n3|01/31/2025\n");
        Assert.Equal("0|1900-01-01 1|2025-01-31", Run($"""
            {Source}
            CREATE EXTERNAL FILE FORMAT f WITH (
                FORMAT_TYPE = DELIMITEDTEXT, FORMAT_OPTIONS (FIRST_ROW = 2, DATE_FORMAT = 'dd.MM.yyyy', USE_TYPE_DEFAULT = TRUE));
            CREATE EXTERNAL TABLE e (n int, day date) WITH (LOCATION = 'in', DATA_SOURCE = lake, FILE_FORMAT = f, REJECT_TYPE = VALUE, REJECT_VALUE = 1);
            SELECT * FROM e ORDER BY n
            """));
        Assert.Contains("raw/in/a.txt, line 4", Messages);
        Assert.Equal("1", Run("SELECT sum(n) FROM dbo.e", SqlDialect.DuckDb));
        Lake.Write("raw/in/b.txt", "n|day\nx|\n");
        Assert.Contains("REJECT_VALUE allows 1 row", Failure("SELECT count(*) FROM e").Text);
    }

    [Fact]
    public void AParquetValueThatDoesNotFitFailsWhateverMaxErrorsAllows()
    {
        Run("CREATE TABLE delta.`raw/seats` AS FROM (VALUES (1), (256)) v(n)", SqlDialect.DuckDb);
        var error = Failure("CREATE TABLE t (n tinyint); COPY INTO t FROM 'raw/seats' WITH (FILE_TYPE = 'PARQUET', MAXERRORS = 9)");
        Assert.Contains("256", error.Text);
        Assert.Equal("0", Run("SELECT count(*) FROM t"));
    }

    [Fact]
    public void AQueryBecomesAnExternalTableAndThatATable()
    {
        const string Export = "WITH (LOCATION = 'out/', DATA_SOURCE = lake, FILE_FORMAT = pq) AS SELECT 1 AS a, 'x' AS b";
        Assert.Equal("1|x|1|x", Run($"""
            {Source} CREATE EXTERNAL FILE FORMAT pq WITH (FORMAT_TYPE = PARQUET);
            CREATE EXTERNAL TABLE e {Export};
            SELECT * INTO made FROM OPENROWSET(BULK 'out/*.parquet', DATA_SOURCE = 'lake', FORMAT = 'PARQUET') AS r;
            SELECT * FROM e, made
            """));
        Assert.Contains("new or empty folder", Failure($"DROP EXTERNAL TABLE e; CREATE EXTERNAL TABLE e {Export}").Text);
    }
}
