using IngestStudio.Delta;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Query.Tests.TSql;

public sealed class OpenRowsetTests(TSqlSession session) : IClassFixture<TSqlSession>
{
    [Theory]
    [InlineData("id,name\n1,Ann\n", "C1, C2", "", "", "id|name;1|Ann")]
    [InlineData("id,name\r\n3,\"A,n\"\r\n", "id / 2, NAME", ", PARSER_VERSION = '2.0', HEADER_ROW = TRUE", "", "1|A,n")]
    [InlineData("title\nid,name\n1,Ann\n", "*", ", HEADER_ROW = TRUE, FIRSTROW = 2", "WITH (name varchar(9), id int)", "Ann|1")]
    [InlineData("a,b,c\n1,x,2.5\n", "*", ", FIRSTROW = 2", "WITH (c decimal(5,2) 3, a tinyint 1)", "2.50|1")]
    [InlineData("1,,\"\"\n", "*", "", "WITH (a int, b varchar(1), c varchar(1))", "1|NULL|")]
    [InlineData("1.20,2.30,", "*", ", FIELDTERMINATOR = '.', ROWTERMINATOR = ','", "", "1|20;2|30")]
    [InlineData("a\t'b\tc'\n", "*", ", FIELDTERMINATOR = '\\t', FIELDQUOTE = '''', ROWTERMINATOR = '0x0a'", "", "a|b\tc")]
    [InlineData("a\\,b,c\n", "*", ", ESCAPECHAR = '\\\\'", "", "a,b|c")]
    [InlineData("1\nx\n3\n", "SUM(a)", ", MAXERRORS = 5", "WITH (a int)", "4")]
    [InlineData("a\nA\n", "COUNT(DISTINCT v)", "", "WITH (v varchar(1) COLLATE Latin1_General_100_BIN2_UTF8)", "2")]
    [InlineData(
        "{\"a\":1,\"b\":2}\n{\"a\":\"x\"}\n", "JSON_VALUE(doc, '$.a')", ", FIELDTERMINATOR = '0x0b', FIELDQUOTE = '0x0b'",
        "WITH (doc nvarchar(max))", "1;x")]
    [InlineData(
        "{\n\"a\": 1\n}\n", "JSON_VALUE(doc, '$.a')", ", FIELDTERMINATOR = '0x0b', FIELDQUOTE = '0x0b', ROWTERMINATOR = '0x0b'",
        "WITH (doc nvarchar(max))", "1")]
    public void StatedOptionsAreObeyed(string text, string select, string options, string columns, string expected) =>
        Assert.Equal(expected, Read(text, select, options, columns));

    [Theory]
    [InlineData("1.20,2.30,3.40,4.50,5.60,6.70,", ", FIELDTERMINATOR = '.'", "rows seem to end with ',': set the row terminator")]
    [InlineData("1;2\n3;4\n5;6\n", "", "fields seem to end with ';': set the field terminator")]
    [InlineData("'1','2'\n'3','4,5'\n'5','6'\n", "", "seem to be quoted with ':")]
    [InlineData("a,b\n1,2\n", "", "If the first row is a header")]
    [InlineData("1,2\n3,4\n5\n", "", "line 3: Expected 2 fields, but the row has 1")]
    [InlineData("1,2\nx,4\ny,6\n", ", MAXERRORS = 1", "That is more bad rows than MAXERRORS")]
    [InlineData("a,c\n1,2\n", ", HEADER_ROW = TRUE", "no column 'b'")]
    public void OptionsThatDoNotFitNameTheCauseAndTheFile(string text, string options, string cause)
    {
        var error = Assert.Throws<QueryException>(() => Read(text, "*", options, "WITH (a int, b int)"));
        Assert.Contains(cause, error.Reason);
        Assert.EndsWith("raw/one.csv", Assert.IsType<ReadException>(error.InnerException).Finding.File);
    }

    [Theory]
    [InlineData("date", "2025-01-31", "1/31/2025", "2025-02-30")]
    [InlineData("datetime", "2025-01-31T10:00:00.5", "Jan 31 2025", "1700-01-01 00:00:00")]
    [InlineData("time", "10:00", "2025-01-31 10:00:00", "25:00")]
    [InlineData("decimal(4,2)", "-99.99", "+001.005", "99.995")]
    [InlineData("smallmoney", "1.5", "$1", "214749")]
    [InlineData("float", "1.5", "1e3", "NaN")]
    [InlineData("bit", "TRUE", "2", "yes")]
    [InlineData("uniqueidentifier", "6f9619ff-8b86-d011-b42d-00c04fc964ff", "{6f9619ff-8b86-d011-b42d-00c04fc964ff}", "6f9619ff")]
    public void AValueThatDoesNotConvertNamesItsLineOrIsLeftOut(string type, string plain, string odd, string bad)
    {
        var (text, columns) = ($"1,{plain}\n2,{odd}\n3,{bad}\n4,\n", $"WITH (id int, v {type})");
        var error = Assert.Throws<QueryException>(() => Read(text, "*", "", columns));

        Assert.Matches("raw/one.csv, line 3: .* does not fit column 'v'", error.Reason);
        Assert.IsType<ReadException>(error.InnerException);
        Assert.Equal("7|2", Read(text, "SUM(id), COUNT(v)", ", MAXERRORS = 1", columns));
    }

    [Fact]
    public void MaxErrorsCountsAllFilesTogetherAndEachRowOnce()
    {
        session.Lake.Write("bad/a.csv", "1\nx\n");
        session.Lake.Write("bad/b.csv", "2\ny\n");

        Assert.Contains("more bad rows than MAXERRORS = 1", Assert.Throws<QueryException>(() => Sum(1)).Reason);
        Assert.Equal("3;3", Sum(2));

        string Sum(int most) => session.Run($"""
            WITH c AS (SELECT a FROM OPENROWSET(BULK 'bad/', FORMAT = 'CSV', MAXERRORS = {most}) WITH (a int) r)
            SELECT SUM(a) FROM c UNION ALL SELECT SUM(a) FROM c
            """);
    }

    [Theory]
    [InlineData("20250101.11.12,20250102.21.22,20250103.31.32", "", "rows seem to end with ','")]
    [InlineData("20250101.11.12,20250102.21.22,20250103.31.32", ", ROWTERMINATOR = ','", "fields seem to end with '.'")]
    [InlineData("a;b\n1;2\n3;4\n", ", HEADER_ROW = TRUE", "fields seem to end with ';'")]
    [InlineData("1,5\t2\n3,5\t4\n5,5\t6\n", "", "set the field terminator")]
    [InlineData("1,a\n2,b\n3,c\n", ", ROWTERMINATOR = '|'", "set the row terminator")]
    [InlineData("1.5\n2.5\n3.5\n", "", null)]
    [InlineData("New York\nLos Angeles\nSan Diego\n", "", null)]
    [InlineData("1,a,2.5\n", "", null)]
    [InlineData("1,\"a;b\"\n2,\"c;d\"\n", "", null)]
    public void WithoutColumnsAWrongTerminatorIsAWarning(string text, string options, string? cause)
    {
        session.Warnings.Clear();
        Read(text, "COUNT(*)", options, "");

        Assert.Equal(cause is null ? 0 : 1, session.Warnings.Count);
        Assert.All(session.Warnings, warning => Assert.Contains(cause!, warning.Message));
    }

    [Theory]
    [InlineData("r.filepath(1), r.filepath(2), r.filename(), C1", "'y=*/*.csv'", "2019|a|a.csv|1;2020|b|b.csv|2")]
    [InlineData("r.filepath()", "'y=2019/'", "y=2019/a.csv")]
    [InlineData("COUNT(*)", "'y=2019/**'", "2")]
    [InlineData("*", "('y=2020/b.csv', 'y=2019/a.csv')", "2;1")]
    public void PathsSelectFiles(string select, string paths, string expected)
    {
        session.Lake.Write("years/y=2019/a.csv", "1\n");
        session.Lake.Write("years/y=2019/_skipped.csv", "9\n");
        session.Lake.Write("years/y=2019/deep/c.txt", "3\n");
        session.Lake.Write("years/y=2020/b.csv", "2\n");
        Assert.Equal(expected, session.Run($"SELECT {select} FROM OPENROWSET(BULK {paths}, DATA_SOURCE = 'years', FORMAT = 'CSV') AS r"));
    }

    [Fact]
    public void ParquetAndDeltaBindByName()
    {
        using (var rows = session.Execute("SELECT 7 AS id, {'city': 'Oslo'} AS home, [1, 2] AS tags"))
        {
            var table = session.Lake["gold/t"];
            var transaction = new DeltaTransaction(table, null, CommitMode.Create, rows.Schema, []);
            using var writer = new DataFileWriter(table, transaction.Schema, []);
            writer.Write(rows.Next()!);
            transaction.Commit(writer.Finish(), new CommitDetails(User: "test"));
        }

        const string Columns = "WITH (city varchar(9) '$.home.city', id bigint, gone int) AS r";
        Assert.Equal("Oslo|7|NULL", session.Run($"SELECT * FROM OPENROWSET(BULK 'gold/t/*.parquet', FORMAT = 'PARQUET') {Columns}"));
        Assert.Equal("Oslo|7|NULL", session.Run($"SELECT * FROM OPENROWSET(BULK 'gold/t/', FORMAT = 'DELTA') {Columns}"));
        Assert.Equal("3|[1,2]", session.Run("SELECT id / 2, tags FROM OPENROWSET(BULK 'gold/t/', FORMAT = 'parquet') AS r"));
    }

    private string Read(string text, string select, string options, string columns)
    {
        session.Lake.Write("raw/one.csv", text);
        return session.Run($"SELECT {select} FROM OPENROWSET(BULK 'raw/one.csv', FORMAT = 'CSV'{options}) {columns} AS r");
    }
}
