namespace IngestStudio.Query.Tests.TSql;

public sealed class QueryTests(TSqlSession session) : IClassFixture<TSqlSession>
{
    [Theory]
    [InlineData("SELECT id FROM sales ORDER BY city, id", "4;5;3;1;2")]
    [InlineData("SELECT id FROM sales ORDER BY qty DESC, 1", "5;2;3;1;4")]
    [InlineData("SELECT TOP 2 [id] FROM dbo.[Sales] s WITH (NOLOCK) ORDER BY s.ID DESC OPTION (LABEL = 'x')", "5;4")]
    [InlineData("SELECT TOP (@n) id FROM sales(nolock) ORDER BY id", "1;2")]
    [InlineData("SELECT TOP 50 PERCENT id FROM sales ORDER BY id", "1;2;3")]
    [InlineData("SELECT TOP 2 WITH TIES qty FROM sales ORDER BY qty DESC", "7;2;2")]
    [InlineData("SELECT id FROM sales ORDER BY id OFFSET 1 ROWS FETCH NEXT 2 ROWS ONLY", "2;3")]
    [InlineData("SELECT id = -id FROM sales WHERE id < 3 ORDER BY id", "-2;-1")]
    [InlineData("SELECT id, id, 1 FROM sales WHERE city = 'BERN'", "3|3|1")]
    [InlineData("SELECT s.id, c.* FROM sales s JOIN cities c ON s.city = c.name ORDER BY 1", "1|OSLO|NO;2|OSLO|NO")]
    [InlineData("SELECT COUNT(*), COUNT(id), COUNT(land) FROM sales FULL OUTER JOIN cities ON city = name", "6|5|3")]
    [InlineData("SELECT land, id FROM sales RIGHT JOIN cities ON city = name AND id > 1 ORDER BY land", "IT|NULL;NO|2")]
    [InlineData("SELECT COUNT(*) FROM sales, cities a LEFT JOIN (cities b CROSS JOIN cities c) ON a.name = b.name", "20")]
    [InlineData("SELECT id FROM sales WHERE city IN (SELECT name FROM cities) ORDER BY id", "1;2")]
    [InlineData("SELECT name FROM cities WHERE NOT EXISTS (SELECT * FROM sales WHERE city = name)", "Rome")]
    [InlineData("SELECT id FROM sales WHERE id > ALL (SELECT qty FROM sales WHERE qty < 3) ORDER BY id", "3;4;5")]
    [InlineData("SELECT (SELECT SUM(qty) FROM sales WHERE city = c.name) FROM cities c ORDER BY name", "3;NULL")]
    [InlineData(
        "SELECT land, t.id FROM cities OUTER APPLY (SELECT TOP 1 id FROM sales WHERE city = name ORDER BY id DESC) t ORDER BY 1",
        "IT|NULL;NO|2")]
    [InlineData("SELECT twice FROM sales CROSS APPLY (VALUES (qty * 2)) v(twice) WHERE id = 5", "14")]
    [InlineData("SELECT value FROM cities CROSS APPLY STRING_SPLIT(name, 'm') WHERE land = 'it' ORDER BY 1", "e;Ro")]
    [InlineData("SELECT * FROM STRING_SPLIT('a,,b', ',', 1)", "a|1;|2;b|3")]
    [InlineData("SELECT SUM(value) FROM GENERATE_SERIES(1, 4)", "10")]
    [InlineData("WITH a AS (SELECT id FROM sales), b(n) AS (SELECT MAX(id) FROM a) SELECT n FROM b", "5")]
    [InlineData("WITH n AS (SELECT 1 AS i UNION ALL SELECT i + 1 FROM n WHERE i < 101) SELECT COUNT(*) FROM n", "101")]
    [InlineData("WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200) SELECT MAX(i) FROM n OPTION (MAXRECURSION 0)", "200")]
    [InlineData("SELECT COUNT(*) FROM (SELECT DISTINCT city FROM sales) d", "4")]
    [InlineData("SELECT DISTINCT qty FROM sales ORDER BY qty DESC", "7;2;1;NULL")]
    [InlineData("SELECT COUNT(*) FROM (SELECT city FROM sales UNION SELECT name FROM cities) u", "5")]
    [InlineData("SELECT name FROM cities INTERSECT SELECT city FROM sales", "OSLO")]
    [InlineData("SELECT city FROM sales EXCEPT SELECT name FROM cities ORDER BY city", "NULL;ålesund;Bern")]
    [InlineData("SELECT 1 AS n UNION ALL SELECT 2.5 UNION ALL SELECT '3' ORDER BY n DESC", "3.0;2.5;1.0")]
    [InlineData("SELECT v FROM (VALUES ('B'), ('A'), ('a')) t(v) ORDER BY v COLLATE Latin1_General_CS_AS", "a;A;B")]
    [InlineData("SELECT id FROM sales WHERE EXISTS (SELECT city, qty EXCEPT SELECT 'OSLO', 2) ORDER BY id", "1;3;4;5")]
    [InlineData("SELECT id FROM sales WHERE EXISTS (SELECT qty INTERSECT SELECT NULL)", "4")]
    [InlineData("SELECT s.id FROM sales s WHERE id < 3 UNION SELECT 0 UNION SELECT 9 ORDER BY s.id DESC", "9;2;1;0")]
    [InlineData("""
        SELECT land, s.id FROM cities LEFT JOIN sales s ON s.id = (SELECT MAX(id) FROM sales WHERE city = name AND s.qty > 0)
        ORDER BY land
        """, "IT|NULL;NO|2")]
    [InlineData("SELECT COUNT(*) FROM sales INNER REPLICATE JOIN cities reduce ON city = name", "2")]
    public void Rows(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData("SELECT AVG(id), AVG(price), SUM(price), COUNT_BIG(*) FROM sales WHERE id < 3", "1|15.375000|30.75|2")]
    [InlineData("SELECT SUM(qty), AVG(qty), AVG(price), COUNT(*), MAX(city) FROM sales WHERE id > 9", "NULL|NULL|NULL|0|NULL")]
    [InlineData("SELECT MIN(v), MAX(v) FROM (VALUES ('a'), ('B'), (NULL)) t(v)", "a|B")]
    [InlineData("SELECT COUNT(DISTINCT city), APPROX_COUNT_DISTINCT(city), SUM(DISTINCT qty) FROM sales", "3|3|10")]
    [InlineData("SELECT UPPER(RTRIM(city)), SUM(qty) FROM sales GROUP BY city HAVING COUNT(*) > 1", "OSLO|3")]
    [InlineData("SELECT COUNT(*) FROM sales GROUP BY city COLLATE Latin1_General_BIN HAVING COUNT(*) > 1 UNION ALL SELECT 0", "0")]
    [InlineData("SELECT id / 2 + 1, COUNT(*) FROM sales s GROUP BY s.id / 2 ORDER BY id / 2", "1|1;2|2;3|2")]
    [InlineData("SELECT qty FROM sales GROUP BY qty ORDER BY SUM(price) DESC", "2;1;7;NULL")]
    [InlineData("SELECT land, COUNT(*), GROUPING(land) FROM cities GROUP BY ROLLUP(land) ORDER BY land", "NULL|2|1;IT|1|0;NO|1|0")]
    [InlineData("SELECT COUNT(*) FROM (SELECT name, land FROM cities GROUP BY CUBE(name, land)) c", "7")]
    [InlineData("SELECT GROUPING_ID(name, land) FROM cities GROUP BY GROUPING SETS ((name, land), land, ()) ORDER BY 1", "0;0;2;2;3")]
    [InlineData("SELECT COUNT(*) FROM cities GROUP BY land WITH ROLLUP ORDER BY 1", "1;1;2")]
    [InlineData("SELECT (SELECT land FROM cities WHERE name = city) FROM sales GROUP BY city HAVING SUM(qty) = 3", "NO")]
    [InlineData("SELECT STRING_AGG(id, ',') WITHIN GROUP (ORDER BY city DESC, id) FROM sales", "1,2,3,5,4")]
    [InlineData("SELECT VAR(id), VARP(id) + 0.5 FROM sales", "2.5|2.5")]
    [InlineData(
        "SELECT ROW_NUMBER() OVER (PARTITION BY city ORDER BY id), DENSE_RANK() OVER (ORDER BY city) FROM sales ORDER BY id",
        "1|4;2|4;1|3;1|1;1|2")]
    [InlineData(
        "SELECT SUM(id) OVER (ORDER BY id ROWS 1 PRECEDING), AVG(id) OVER (ORDER BY id) FROM sales ORDER BY id",
        "1|1;3|1;5|2;7|2;9|3")]
    [InlineData("SELECT LAG(id, 1, 0) OVER (ORDER BY id), NTILE(2) OVER (ORDER BY id) FROM sales WHERE id < 4 ORDER BY id", "0|1;1|1;2|2")]
    [InlineData("SELECT 100 * SUM(id) / SUM(SUM(id)) OVER () FROM sales GROUP BY qty ORDER BY qty", "26;6;33;33")]
    [InlineData("SELECT DISTINCT PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY id) OVER () FROM sales WHERE id < 5", "2.5")]
    [InlineData("SELECT TOP 1 ROW_NUMBER() OVER (ORDER BY (SELECT NULL)) FROM sales ORDER BY 1", "1")]
    [InlineData("SELECT * FROM (SELECT city, qty FROM sales) s PIVOT (SUM(qty) FOR city IN ([OSLO], [Rome])) p", "3|NULL")]
    [InlineData("SELECT k, v FROM (SELECT 1 a, CAST(NULL AS int) b, 3 c) s UNPIVOT (v FOR k IN (a, b, c)) u ORDER BY k", "a|1;c|3")]
    [InlineData("SELECT DISTINCT PERCENTILE_CONT(0.25) WITHIN GROUP (ORDER BY id DESC) OVER () FROM sales", "4")]
    public void Groups(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData("SELECT 1/0", "Divide by zero")]
    [InlineData("SELECT 1.0/0.0", "Divide by zero")]
    [InlineData("SELECT 1e0 / (id - 1) FROM sales", "Divide by zero")]
    [InlineData("SELECT 5 % 0", "Divide by zero")]
    [InlineData("SELECT 2147483647 + 1", "Overflow")]
    [InlineData("SELECT 1e308 * 10", "overflow")]
    [InlineData("SELECT SUM(v) FROM (VALUES (2147483647), (1)) t(v)", "overflow")]
    [InlineData("SELECT CAST(256 AS tinyint)", "overflow")]
    [InlineData("SELECT CAST(123.4 AS decimal(3,1))", "overflow")]
    [InlineData("SELECT CAST(123.4 AS varchar(2))", "overflow")]
    [InlineData("SELECT 'a' + 1", "converting the value 'a' to data type int")]
    [InlineData("SELECT DATEDIFF(ms, '2000-01-01', '2001-01-01')", "overflow")]
    [InlineData("SELECT LEFT('a', -1)", "Invalid length")]
    [InlineData("SELECT CAST('2019-01-01' AS date) + 1", "date is invalid")]
    [InlineData("SELECT JSON_VALUE('{}', 'strict $.a')", "cannot be found")]
    [InlineData("SELECT city, COUNT(*) FROM sales", "Column 'city' is invalid")]
    [InlineData("SELECT id FROM sales a, sales b", "Ambiguous")]
    [InlineData("SELECT id AS n FROM sales WHERE n = 1", "Invalid column name 'n'")]
    [InlineData("SELECT * FROM (SELECT 1) t", "No column name")]
    [InlineData("SELECT id FROM sales WHERE SUM(id) > 1", "SUM can stand only")]
    [InlineData("SELECT (SELECT id FROM sales)", "More than one row")]
    [InlineData("SELECT LEN('a', 'b')", "too many arguments")]
    [InlineData("WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT COUNT(*) FROM n", "maximum recursion 100")]
    [InlineData("SELECT ROUND(9.9, 0)", "overflow")]
    [InlineData("SELECT CAST(0xFF AS varchar)", "not UTF-8")]
    [InlineData("SELECT CAST(0x4100 AS nvarchar)", "is not supported")]
    [InlineData("SELECT GETDATE() AT TIME ZONE 'Europe/Oslo'", "not a time zone")]
    public void Errors(string sql, string reason) => Assert.Contains(reason, Assert.Throws<QueryException>(() => session.Run(sql)).Reason);

    [Theory]
    [InlineData("SOUNDEX('a')", "The function SOUNDEX is not supported.")]
    [InlineData("CAST(1 AS xml)", "The type xml is not supported.")]
    [InlineData("read_text('a')", "The function READ_TEXT is not supported.")]
    [InlineData("@gone", "Must declare the scalar variable @gone.")]
    [InlineData("FROM sales", "Incorrect syntax near 'FROM'.")]
    public void RefusalsNameTheirLine(string item, string reason)
    {
        var error = Assert.Throws<QueryException>(() => session.Run($"SELECT 1,\n{item}"));
        Assert.Equal((2, reason), (error.Line, error.Reason));
    }

    [Fact]
    public void ResultColumnsHaveNamesAndTypes() => Assert.Equal(
        ["ID int", "total decimal(15,2)", " varchar(9)"],
        session.Translate(
            "SELECT ID, qty * price total, city + 'ab' FROM sales").Columns.Select(column => $"{column.Name} {column.Type}"));
}
