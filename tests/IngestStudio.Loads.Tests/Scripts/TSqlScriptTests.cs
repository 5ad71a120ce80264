namespace IngestStudio.Loads.Tests.Scripts;

public sealed class TSqlScriptTests() : ScriptTest(SqlDialect.TSql)
{
    [Theory]
    [InlineData("DECLARE @a int = 7, @s varchar(3) = 'it''s'; SET @a /= 2; SELECT @a, @s", "3|it'")]
    [InlineData("DECLARE @d date = '2025-01-31', @f float = 0.1e0, @n int; SELECT DATEADD(month, 1, @d), @f, @n", "2025-02-28|0.1|NULL")]
    [InlineData("DECLARE @a int = 5; SELECT @a = v FROM (VALUES (1)) t(v) WHERE v > 1; SELECT @a, @@ROWCOUNT", "5|0")]
    [InlineData("DECLARE @a int, @b int; SELECT @a = max(v), @b = count(*) FROM (VALUES (4), (9)) t(v); SELECT @a + @b", "11")]
    [InlineData("DECLARE @i int = 0; WHILE 1 = 1 BEGIN SET @i += 1; IF @i = 2 CONTINUE; IF @i > 3 BREAK; SELECT @i END", "1 3")]
    [InlineData("IF NULL = 1 SELECT 1 ELSE SELECT 2; RETURN; SELECT 3\nGO\nSELECT 4", "2 4")]
    [InlineData("BEGIN TRY THROW 50000, 'oh', 1 END TRY BEGIN CATCH SELECT ERROR_MESSAGE() END CATCH", "oh")]
    [InlineData("IF SCHEMA_ID('s') IS NULL EXEC('CREATE SCHEMA ' + 's'); SELECT name FROM sys.schemas ORDER BY name", "dbo s")]
    [InlineData("CREATE TABLE #t (a int); IF OBJECT_ID('tempdb..#t') IS NOT NULL DROP TABLE #t; SELECT OBJECT_ID('tempdb..#t')", "NULL")]
    [InlineData("SELECT 1 a INTO t; SELECT name FROM sys.objects WHERE object_id = OBJECT_ID(N'[dbo].[T]', 'U') AND type IN (N'U')", "t")]
    [InlineData("CREATE VIEW v (n) AS WITH c AS (SELECT 7 / 2 x) SELECT x FROM c\nGO\nSELECT n FROM anydb.dbo.v", "3")]
    [InlineData(
        "CREATE VIEW v AS SELECT 1 a\nGO\nCREATE OR ALTER VIEW v AS SELECT 2 a\nGO\nSELECT a FROM v; DROP VIEW IF EXISTS v, w", "2")]
    [InlineData("CREATE TABLE n WITH (DISTRIBUTION = REPLICATE) AS SELECT 5 a; RENAME OBJECT n TO m; SELECT a FROM m", "5")]
    [InlineData("""
        CREATE PROC p @a int, @b varchar(2) = 'xyz', @sum int = 0 OUTPUT AS BEGIN SET @sum = @a + 1; SELECT @b; RETURN; SELECT 0 END
        GO
        DECLARE @n int; EXEC p 1; EXEC dbo.P @sum = @n OUTPUT, @b = 'q', @a = 4; SELECT @n, name FROM sys.procedures
        IF OBJECT_ID('p', 'P') IS NOT NULL DROP PROCEDURE p; DROP PROCEDURE IF EXISTS p; SELECT COUNT(*) FROM sys.objects
        """, "xy q 5|p 0")]
    [InlineData("CREATE PROC p AS SELECT 1\nGO\nCREATE OR ALTER PROC p AS SELECT 2\nGO\nEXEC p", "2")]
    [InlineData("DECLARE @r int; EXEC sp_executesql N'SET @o = @a / 2', N'@a int, @o int OUTPUT', 7, @o = @r OUTPUT; SELECT @r", "3")]
    [InlineData("SELECT 5 a INTO n; EXEC sp_rename 'dbo.n', 'm'; SELECT a FROM m", "5")]
    [InlineData("BEGIN TRY\nRAISERROR('%d%% of %s', 16, 1, 5, 'x') END TRY BEGIN CATCH SELECT ERROR_MESSAGE(), ERROR_LINE() END CATCH",
        "5% of x|2")]
    [InlineData("""
        SET DATEFIRST 7; SET DATEFORMAT mdy; SET LANGUAGE us_english; SET RESULT_SET_CACHING OFF; SET STATISTICS TIME ON;
        ALTER DATABASE d SET RESULT_SET_CACHING ON; ALTER DATABASE CURRENT COLLATE Latin1_General_100_BIN2_UTF8;
        CREATE TABLE t (a nvarchar(9), b decimal(5,2)); ALTER TABLE t ADD CONSTRAINT k UNIQUE (a) NOT ENFORCED; ALTER TABLE t REBUILD;
        SELECT CHARACTER_MAXIMUM_LENGTH, NUMERIC_SCALE, @@DATEFIRST FROM INFORMATION_SCHEMA.COLUMNS ORDER BY ORDINAL_POSITION
        """, "9|NULL|7 NULL|2|7")]
    [InlineData("SELECT 1 AS a, ERRORFILE_LOCATION = 'x', AUTO_CREATE_TABLE = 'y'", "1|x|y")]
    [InlineData("SELECT 'a' COLLATE Latin1_General_CS_AS v, 'a' w INTO t; SELECT IIF(v = 'A', 1, 0), IIF(w = 'A', 1, 0) FROM t", "0|1")]
    public void Answers(string script, string expected) => Assert.Equal(expected, Run(script));

    [Theory]
    [InlineData("DECLARE @a int = 1\nGO\nSELECT 1,\n  @a", 4, 3, "@a")]
    [InlineData("SELECT 1\nIF 1 = 1\n  SELECT 1 / 0", 3, 3, "zero")]
    [InlineData("SELECT 1\nEXEC('\n\n\nSELECT nope')", 2, 1, "nope")]
    [InlineData("CREATE TABLE t (a int)\nGO\nCREATE VIEW v AS SELECT a FROM t\nGO\nDROP TABLE t; SELECT * FROM v", 5, 29, "t")]
    [InlineData("CREATE PROCEDURE p @a int AS SELECT 1\nGO\nEXEC p", 3, 1, "@a was not supplied")]
    [InlineData("CREATE PROCEDURE p AS EXEC p\nGO\nEXEC p", 3, 1, "nested more than 32")]
    [InlineData("SET DATEFIRST 1", 1, 1, "SET DATEFIRST is not supported")]
    [InlineData("DECLARE @s varchar(9) = ''; SELECT @s = @s + v FROM (VALUES ('a'), ('b')) t(v)", 1, 36, "several rows")]
    public void ErrorsHaveTheirPlace(string script, int line, int column, string reason)
    {
        var error = Failure(script);
        Assert.Contains(reason, error.Text);
        Assert.Equal((line, column), (error.Line, error.Column));
    }

    [Fact]
    public void AnEndlessLoopMeetsTheTimeLimit()
    {
        Restart(Options with { Limits = new Query.QueryLimits { Time = TimeSpan.FromSeconds(0.5) } });
        Assert.Contains("time limit", Failure("DECLARE @i int; WHILE 1 = 1 BEGIN TRY SET @i = 1 END TRY BEGIN CATCH END CATCH").Text);
    }

    [Fact]
    public void SecretsAreNeitherKeptNorEchoed()
    {
        Run("""
            SET NOCOUNT ON; CREATE DATABASE lab; USE lab;
            IF NOT EXISTS (SELECT * FROM sys.symmetric_keys) CREATE MASTER KEY ENCRYPTION BY PASSWORD = 'hunter2';
            CREATE DATABASE SCOPED CREDENTIAL c WITH IDENTITY = 'SHARED ACCESS SIGNATURE', SECRET = 'hunter2';
            CREATE EXTERNAL DATA SOURCE s WITH (LOCATION = 'https://acme.blob.core.windows.net/raw?sig=hunter2', CREDENTIAL = c);
            """);
        var told = Messages + Failure("CREATE LOGIN me WITH PASSWORD = 'hunter2'").Text;
        Assert.Contains("CREATE MASTER KEY has no effect here", told);
        Assert.DoesNotContain(
            "hunter2", told + string.Concat(Directory.GetFiles(Home.Root, "*", SearchOption.AllDirectories).Select(File.ReadAllText)));
    }

    [Fact]
    public void BothDialectsSeeTheSameViews()
    {
        Run("CREATE TEMP VIEW nested AS SELECT 7 n, [1] list; CREATE VIEW dbo.duck AS SELECT 2 m", SqlDialect.DuckDb);
        Assert.Equal("3|[1]",
            Run("SELECT n / m, list FROM nested, duck; SELECT 1 a INTO #t\nGO\nCREATE VIEW half AS SELECT 5 / m h FROM duck"));
        Assert.Equal("2|1", Run("""FROM half, "#t" """, SqlDialect.DuckDb));
    }

    [Theory]
    [InlineData("SELECT * FROM OPENROWSET(BULK 'HOME/state.csv', FORMAT = 'CSV') r", "state.csv")]
    [InlineData("CREATE TABLE #t (a int); COPY INTO #t FROM 'raw/../../state.csv'", "not a valid lake path")]
    [InlineData("SELECT * FROM read_csv('HOME/state.csv')", "read_csv")]
    [InlineData("BULK INSERT t FROM 'HOME/state.csv'", "BULK INSERT is not supported")]
    [InlineData("EXEC some_procedure 'x'", "There is no procedure dbo.some_procedure")]
    [InlineData("SELECT * FROM elsewhere.db.dbo.t", "linked server")]
    public void TheSandboxRefuses(string script, string reason)
    {
        Home.Write("state.csv", "1\n");
        Assert.Contains(reason, Failure(script.Replace("HOME", Home.Root)).Text, StringComparison.OrdinalIgnoreCase);
    }
}
