namespace IngestStudio.Loads.Tests.Scripts;

/// <summary>PolyBase and COPY INTO.</summary>
public sealed class StagingTests() : ScriptTest(SqlDialect.TSql)
{
    private const string Source =
        "CREATE EXTERNAL DATA SOURCE lake WITH (TYPE = HADOOP, LOCATION = 'abfss://raw@acme.dfs.core.windows.net');";
    private const string Bulk = "BULK 'a.txt', DATA_SOURCE = 'lake', FORMAT = 'CSV'";
    private const string Typed = "WITH (id int, day date) AS r";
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
    [InlineData("1,a,more,fields\n", "(id 1, name 2)", "FILE_TYPE = 'CSV'", "1|a|NULL")]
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
        Assert.Equal("2,b\n", ErrorFile("Row"));
    }

    [Fact]
    public void CopyIntoNumbersAnIdentity()
    {
        Lake.Write("raw/a.txt", "x\ny\n");
        Assert.Equal("1 2 3 4", Run("""
            CREATE TABLE t (k int IDENTITY, v char(1)); COPY INTO t FROM 'raw/a.txt'; COPY INTO t (v) FROM 'raw/a.txt';
            SELECT k FROM t ORDER BY k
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
            CREATE EXTERNAL TABLE e (n int, day date)
                WITH (LOCATION = 'in', DATA_SOURCE = lake, FILE_FORMAT = f, REJECT_TYPE = VALUE, REJECT_VALUE = 1);
            SELECT * FROM e ORDER BY n
            """));
        Assert.Contains("raw/in/a.txt, line 4", Messages);
        Assert.Equal("1", Run("SELECT sum(n) FROM dbo.e", SqlDialect.DuckDb));
        Lake.Write("raw/in/b.txt", "n|day\nx|\n");
        Assert.Contains("REJECT_VALUE = 1 allows", Failure("SELECT count(*) FROM e").Text);
    }

    [Fact]
    public void AnExternalTextTableToleratesItsShareOfBadRows()
    {
        Lake.Write("raw/in/a.txt", "1\nx\n3\n4\n");
        Assert.Equal("8", Run($"""
            {Source} CREATE EXTERNAL FILE FORMAT f WITH (FORMAT_TYPE = DELIMITEDTEXT);
            CREATE EXTERNAL TABLE e (n int) WITH (
                LOCATION = 'in', DATA_SOURCE = lake, FILE_FORMAT = f, REJECT_TYPE = PERCENTAGE, REJECT_VALUE = 25, REJECT_SAMPLE_VALUE = 4);
            SELECT sum(n) FROM e
            """));
        Lake.Write("raw/in/b.txt", "y\n");
        Assert.Contains("2 of 5 rows are bad", Failure("SELECT sum(n) FROM e").Text);
    }

    [Fact]
    public void AHeaderIsNotTakenForTheWholeFile()
    {
        Lake.Write("raw/a.txt", "a¦b\n1¦2\n");
        const string Copy = "COPY INTO t FROM 'raw/a.txt' WITH (FIRSTROW = 2, FIELDTERMINATOR = '0xC2A6', ROWTERMINATOR =";
        Assert.Equal("1|2", Run($"CREATE TABLE t (a int, b int); {Copy} '0X0A'); SELECT * FROM t"));
        Assert.Contains("no row terminator ';'", Failure($"{Copy} ';')").Text);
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

    [Theory]
    [InlineData($"SELECT * FROM OPENROWSET({Bulk}, MAXERRORS = 2, ERRORFILE_LOCATION = 'bad') {Typed}")]
    [InlineData($"""
        CREATE EXTERNAL DATA SOURCE errors WITH (LOCATION = 'raw/bad')
        GO
        CREATE VIEW v AS
        SELECT * FROM OPENROWSET({Bulk}, errorfile_location = N'/', ERRORFILE_DATA_SOURCE = 'errors', MAXERRORS = 2) {Typed}
        GO
        SELECT * FROM v
        """)]
    [InlineData("""
        CREATE EXTERNAL FILE FORMAT f WITH (FORMAT_TYPE = DELIMITEDTEXT, FORMAT_OPTIONS (FIELD_TERMINATOR = ','));
        CREATE EXTERNAL TABLE e (id int, day date)
        WITH (LOCATION = 'a.txt', DATA_SOURCE = lake, FILE_FORMAT = f, REJECT_VALUE = 2, REJECTED_ROW_LOCATION = 'bad');
        SELECT * FROM e
        """)]
    public void AQueryWritesItsRejectedRowsWhereItIsTold(string script)
    {
        Lake.Write("raw/a.txt", "1,2025-01-02\n2\n3,2025-13-45\n");

        Assert.Equal("1|2025-01-02", Run($"{Source} {script}"));
        Assert.Matches("^2\n.*2025-13-45.*\n$", ErrorFile("Row"));
        Assert.Matches("^raw/a.txt, line 2: Expected 2.*\nraw/a.txt, line 3: .*day.*\n$", ErrorFile("Error"));
    }

    [Theory]
    [InlineData("../outside", "not a valid lake path")]
    [InlineData("table:dbo.t", "not into the catalog")]
    [InlineData("raw/*", "without wildcards")]
    public void RejectedRowsStayInTheLake(string folder, string reason)
    {
        Lake.Write("raw/a.txt", "x\n");

        Assert.Contains(
            reason, Failure($"SELECT * FROM OPENROWSET(BULK 'raw/a.txt', FORMAT = 'CSV', ERRORFILE_LOCATION = '{folder}') {Typed}").Text);
    }

    [Fact]
    public void CopyIntoCreatesItsTableFromParquet()
    {
        const string Copy = "COPY INTO made FROM 'raw/p' WITH (AUTO_CREATE_TABLE = 'ON', FILE_TYPE = 'PARQUET')";
        Run("""CREATE TABLE delta.`raw/p` AS SELECT 1 AS "Id", 2.50 AS price, DATE '2025-01-02' AS day""", SqlDialect.DuckDb);

        Assert.Contains("no table dbo.made", Failure(Copy.Replace("'ON'", "'OFF'")).Text);
        Assert.Contains("needs FILE_TYPE = 'PARQUET'", Failure(Copy.Replace("PARQUET", "CSV")).Text);
        Assert.Equal(
            "int decimal date", Run($"{Copy}; {Copy}; SELECT DATA_TYPE FROM INFORMATION_SCHEMA.COLUMNS ORDER BY ORDINAL_POSITION"));
        Assert.Equal(["1|2.50|2025-01-02", "1|2.50|2025-01-02"], Chdb.Read(FolderOf("dbo.made"), "Id, price, day").Lines);
    }

    [Fact]
    public void AQueryIsExportedAsTextThatReadsBackTheSame()
    {
        const string Rows = "AS SELECT * FROM (VALUES (1, 'a;\"b', 1.25e0), (2, '', NULL), (3, NULL, 1e20)) v(id, name, size)";

        Assert.Equal("1|a;\"b|1.25 2||NULL 3|NULL|1E+20", Run($"""
            {Source} CREATE EXTERNAL FILE FORMAT bare WITH (FORMAT_TYPE = DELIMITEDTEXT, FORMAT_OPTIONS (FIELD_TERMINATOR = ';'));
            CREATE EXTERNAL FILE FORMAT f
            WITH (FORMAT_TYPE = DELIMITEDTEXT, FORMAT_OPTIONS (FIELD_TERMINATOR = ';', STRING_DELIMITER = '"', FIRST_ROW = 2));
            CREATE EXTERNAL TABLE e WITH (LOCATION = 'out', DATA_SOURCE = lake, FILE_FORMAT = f) {Rows};
            SELECT * FROM e ORDER BY id
            """));
        Assert.Contains(
            "STRING_DELIMITER",
            Failure($"CREATE EXTERNAL TABLE b WITH (LOCATION = 'b', DATA_SOURCE = lake, FILE_FORMAT = bare) {Rows}").Text);
    }

    private string ErrorFile(string kind) =>
        File.ReadAllText(Directory.GetFiles(Lake.PathOf("raw/bad/_rejectedrows"), $"*.{kind}.Txt", SearchOption.AllDirectories).Single());
}
