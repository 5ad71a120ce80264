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
    [InlineData("""
        SET DATEFIRST 1; EXEC('SET DATEFIRST 3'); DECLARE @d date = '2024-01-07'
        SELECT @@DATEFIRST, DATEPART(dw, @d), DATEPART(wk, @d), DATETRUNC(week, @d), DATEDIFF(wk, '2024-01-06', @d)
        """, "1|7|1|2024-01-01|1")]
    [InlineData("DECLARE @a int = 1; SELECT @a += v FROM (VALUES (4)) t(v); IF @@ROWCOUNT = 1 SELECT @a, @@ROWCOUNT", "5|0")]
    [InlineData("""
        CREATE PROC fail AS THROW 50007, 'x is not supported.', 3
        GO
        CREATE PROC tell AS SELECT ERROR_NUMBER(), ERROR_SEVERITY(), ERROR_STATE(), ERROR_PROCEDURE(), OBJECT_NAME(@@PROCID)
        GO
        BEGIN TRY EXEC fail END TRY BEGIN CATCH EXEC tell END CATCH
        BEGIN TRY PRINT 1 / 0 END TRY BEGIN CATCH SELECT @@ERROR; SELECT @@ERROR END CATCH
        """, "50007|16|3|fail|tell 8134 0")]
    [InlineData("""
        CREATE PROC p @s varchar(9) AS RETURN LEN(@s)
        GO
        DECLARE @r int; EXEC @r = p abc; SELECT @r, SYSTEM_USER
        """, "3|tester")]
    [InlineData("""
        DECLARE @t TABLE (k int IDENTITY, a int); INSERT @t VALUES (5), (6), (7); DELETE @t WHERE a = 5
        UPDATE x SET a = 0 FROM @t x WHERE k = 2; EXEC('DECLARE @t TABLE (b int); SELECT COUNT(*) FROM @t'); SELECT * FROM @t ORDER BY k
        """, "0 2|0 3|7")]
    [InlineData("""
        CREATE FUNCTION dbo.size (@n int, @big int = 10) RETURNS varchar(3) AS BEGIN
            DECLARE @s varchar(9) = 'small'; IF @n IS NULL RETURN '?'; SET @n *= 2; IF @n > @big SET @s = 'big'; RETURN @s END
        GO
        CREATE FUNCTION upto (@n int) RETURNS TABLE
        RETURN (WITH c AS (SELECT value FROM GENERATE_SERIES(1, 9)) SELECT * FROM c WHERE value <= @n)
        GO
        SELECT dbo.size(v, DEFAULT), (SELECT SUM(value) FROM dbo.upto(v)) FROM (VALUES (2), (6), (NULL)) t(v) ORDER BY v
        SELECT type FROM sys.objects ORDER BY name; DROP FUNCTION dbo.size; SELECT OBJECT_ID('size', 'FN')
        """, "?|NULL sma|3 big|21 FN IF NULL")]
    [InlineData("""
        DECLARE @o datetimeoffset(0) = '2020-01-01 23:00 -05:00'; SELECT @o AS o, CAST(@o AS date) AS d INTO t
        INSERT t SELECT @o, @o; SELECT DISTINCT o, d FROM t
        """, "2020-01-02 04:00:00 +00:00|2020-01-01")]
    [InlineData("""
        CREATE TABLE t (a int); WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 120)
        INSERT t SELECT i FROM n OPTION (MAXRECURSION 0); SELECT COUNT(*) FROM t
        """, "120")]
    [InlineData("""
        CREATE TABLE t (k int IDENTITY, a int); SET IDENTITY_INSERT t ON; INSERT t (k) VALUES (-1); SET IDENTITY_INSERT t OFF
        INSERT t VALUES (0); SELECT MAX(k) FROM t
        """, "1")]
    [InlineData("""
        CREATE TABLE t (a nvarchar(9)); ALTER MATERIALIZED VIEW v REBUILD; EXEC sp_describe_first_result_set N'SELECT a FROM t'
        SELECT y.name, COL_LENGTH('t', 'A'), COL_LENGTH('t', 'b') FROM sys.columns c JOIN sys.types y ON y.user_type_id = c.user_type_id
        """, "1|a|nvarchar(9)|231|231|18|0|0 nvarchar|18|NULL")]
    [InlineData("""
        SELECT * INTO t FROM (VALUES (1), (2), (2)) v(a)
        GO
        CREATE FUNCTION dbo.times (@a int) RETURNS int BEGIN RETURN (SELECT COUNT(*) FROM t WHERE a = @a) END
        GO
        SELECT dbo.times(a), SUM(a) FROM t GROUP BY dbo.times(a) ORDER BY 1
        """, "1|1 2|4")]
    [InlineData("SELECT CAST(-12345678901234 AS decimal(38,18)) / CAST(2 AS decimal(38,18))", "-6172839450617.000000")]
    public void Answers(string script, string expected) => Assert.Equal(expected, Run(script));

    [Theory]
    [InlineData("DECLARE @a int = 1\nGO\nSELECT 1,\n  @a", 4, 3, "@a")]
    [InlineData("SELECT 1\nIF 1 = 1\n  SELECT 1 / 0", 3, 3, "zero")]
    [InlineData("SELECT 1\nEXEC('\n\n\nSELECT nope')", 2, 1, "nope")]
    [InlineData("CREATE TABLE t (a int)\nGO\nCREATE VIEW v AS SELECT a FROM t\nGO\nDROP TABLE t; SELECT * FROM v", 5, 29, "t")]
    [InlineData("CREATE PROCEDURE p @a int AS SELECT 1\nGO\nEXEC p", 3, 1, "@a was not supplied")]
    [InlineData("CREATE PROCEDURE p AS EXEC p\nGO\nEXEC p", 3, 1, "nested more than 32")]
    [InlineData("SET DATEFORMAT dmy", 1, 1, "SET DATEFORMAT is not supported")]
    [InlineData("BEGIN TRY EXEC('SELECT SOUNDEX(1)') END TRY BEGIN CATCH END CATCH", 1, 11, "SOUNDEX is not supported")]
    [InlineData("DECLARE @t TABLE (a int)\nGO\nSELECT a FROM @t", 3, 15, "@t must be declared")]
    [InlineData("CREATE FUNCTION f() RETURNS int BEGIN RETURN dbo.f() END\nGO\nSELECT dbo.f()", 3, 8, "calls itself")]
    [InlineData("CREATE FUNCTION f(@a int) RETURNS int BEGIN RETURN @a - @a END\nGO\nSELECT dbo.f(CHECKSUM(NEWID()))", 3, 8, "NEWID in")]
    [InlineData("CREATE FUNCTION f() RETURNS float BEGIN RETURN RAND() END\nGO\nSELECT dbo.f()", 3, 8, "RAND cannot be used")]
    [InlineData("""
        CREATE FUNCTION f(@a int) RETURNS int BEGIN RETURN (SELECT SUM(@a) FROM (VALUES (1), (2)) v(n)) END
        GO
        SELECT dbo.f(a) FROM (VALUES (3)) t(a)
        """, 3, 8, "SUM of nothing but a parameter")]
    [InlineData("SELECT 1\nGO 2", 2, 1, "GO with a count is not supported")]
    [InlineData("SELECT CAST(1e19 AS decimal(38,18)) / CAST(3 AS decimal(38,18))", 1, 1, "more than 38 digits")]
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
