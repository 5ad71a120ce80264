namespace IngestStudio.Query.Tests.TSql;

public sealed class ExpressionTests(TSqlSession session) : IClassFixture<TSqlSession>
{
    [Theory]
    [InlineData("SELECT 1/2, -7/2, 7 % -2, -7 % 2", "0|-3|1|-1")]
    [InlineData("SELECT 1/2.0, 2/3.0, 1.0/3", "0.500000|0.666666|0.333333")]
    [InlineData("SELECT 2147483649/2", "1073741824.500000")]
    [InlineData("SELECT 1.5 * 1.25, 1.5 + 1.25, 5.5 % 2", "1.875|2.75|1.5")]
    [InlineData("SELECT 0.5 / 0.25, -0.1 / 3", "2.000000|-0.033333")]
    [InlineData("SELECT CAST(10 AS decimal(10,2)) / CAST(3 AS int)", "3.3333333333333")]
    [InlineData("SELECT 999999999999.99 * 999999999999.99", "999999999999980000000000.0001")]
    [InlineData("SELECT 1e0 / 4, NULL / 0, NULL + 1", "0.25|NULL|NULL")]
    [InlineData("SELECT '5' + 1, '5' + '1', 2 * '3'", "6|51|6")]
    [InlineData("SELECT 6 & 3, 6 | 3, 6 ^ 3, ~5", "2|7|5|-6")]
    [InlineData("SELECT $10 / 3, $1.5 * 2", "3.3333|3.0000")]
    [InlineData("SELECT CAST(255 AS tinyint), CAST(200 AS tinyint) + 100, -CAST(5 AS tinyint)", "255|300|-5")]
    [InlineData("SELECT ROUND(2.5, 0), ROUND(123.456, 2), ROUND(1250, -2), ROUND(150.75, 0, 1)", "3.0|123.460|1300|150.00")]
    [InlineData("SELECT CEILING(1.2), FLOOR(-1.2), ABS(-3), SIGN(-2.5)", "2|-2|3|-1.0")]
    [InlineData("SELECT POWER(2, 10), POWER(2, -1), POWER(2.0, 3), SQRT(6.25), SQUARE(1.5)", "1024|0|8.0|2.5|2.25")]
    [InlineData("SELECT CAST(LOG(8, 2) + LOG10(100) + EXP(0) + 0.1 AS int), DEGREES(3)", "6|171")]
    [InlineData("SELECT GREATEST(1, 2.5, NULL), LEAST(3, 2)", "2.5|2")]
    [InlineData("SELECT ISNULL(CAST(NULL AS int), 2.9), COALESCE(CAST(NULL AS int), 2.9)", "2|2.9")]
    [InlineData("SELECT ISNULL(CAST(NULL AS varchar(2)), 'abc'), ISNULL(NULL, 'abc'), COALESCE(NULL, 'abc')", "ab|abc|abc")]
    [InlineData("SELECT NULLIF('a', 'A'), NULLIF(1, 2), 1 / NULLIF(0, 0)", "NULL|1|NULL")]
    [InlineData("SELECT IIF(1 > 2, 'a', 'b'), CHOOSE(2, 'x', 'y'), CHOOSE(3, 'x', 'y')", "b|y|NULL")]
    [InlineData("SELECT CASE 'a ' WHEN 'A' THEN 1 ELSE 2.5 END, CASE WHEN 1 = 0 THEN 1/0 END", "1.0|NULL")]
    [InlineData("SELECT @n * 3, ISNUMERIC('1e3'), ISNUMERIC('x'), ISNUMERIC(NULL)", "6|1|0|0")]
    public void Numbers(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData("SELECT CAST(10.6 AS int), CAST(-10.6e0 AS int), CAST($10.6 AS int)", "10|-10|11")]
    [InlineData("SELECT CAST(10.5 AS decimal), CAST(1.005 AS decimal(5,2)), CAST('1.255' AS decimal(5,2))", "11|1.01|1.26")]
    [InlineData("SELECT CAST('abcdef' AS varchar(3)), CAST('a' AS char(3)) + '.', CAST(1234 AS varchar(2))", "abc|a  .|*")]
    [InlineData("SELECT LEN(CAST(REPLICATE('x', 40) AS varchar))", "30")]
    [InlineData("SELECT CAST('' AS int), CAST(' 12 ' AS int), CAST('+3' AS int)", "0|12|3")]
    [InlineData(
        "SELECT TRY_CAST('1.5' AS int), TRY_CAST('1_0' AS int), TRY_CAST(256 AS tinyint), TRY_CAST('' AS decimal)",
        "NULL|NULL|NULL|NULL")]
    [InlineData("SELECT CAST('TRUE' AS bit), CAST(5 AS bit), CAST('0' AS bit), CAST(CAST(1 AS bit) AS varchar)", "true|true|false|1")]
    [InlineData("SELECT CAST(1234567e0 AS varchar), CAST(0.5e0 AS varchar), CAST(0.50 AS varchar)", "1.23457e+006|0.5|0.50")]
    [InlineData("SELECT CAST($1234.567 AS varchar), CONVERT(varchar, $1234.5, 1), CAST('$1,200' AS money)", "1234.57|1,234.50|1200.0000")]
    [InlineData("SELECT CAST('6f9619ff-8b86-d011-b42d-00c04fc964ff' AS uniqueidentifier)", "6F9619FF-8B86-D011-B42D-00C04FC964FF")]
    [InlineData("SELECT TRY_CAST('x' AS uniqueidentifier), LEN(NEWID())", "NULL|36")]
    [InlineData("SELECT CONVERT(varchar, 0x4142), CONVERT(varchar, 0x4142, 1), CAST(0x10 AS int)", "AB|0x4142|16")]
    [InlineData("SELECT CONVERT(varchar(32), HASHBYTES('MD5', 'abc'), 2)", "900150983CD24FB0D6963F7D28E17F72")]
    [InlineData("SELECT CONVERT(varchar, CAST(N'Aé' AS varbinary), 2)", "4100E900")]
    [InlineData(
        "SELECT CAST('20190102' AS date), CAST('1/2/2019' AS date), CAST('Jan 2, 2019' AS date)",
        "2019-01-02|2019-01-02|2019-01-02")]
    [InlineData(
        "SELECT CONVERT(date, '02/01/2019', 103), CONVERT(date, '02.01.2019', 104), CAST('2019/01/02' AS date)",
        "2019-01-02|2019-01-02|2019-01-02")]
    [InlineData("SELECT TRY_CAST('2019-02-30' AS date), TRY_CONVERT(date, 'epoch'), CAST('' AS date)", "NULL|NULL|1900-01-01")]
    [InlineData(
        "SELECT CONVERT(varchar, CAST('2019-01-02' AS date), 101), CONVERT(char(8), CAST('2019-01-02' AS date), 112)",
        "01/02/2019|20190102")]
    [InlineData(
        "SELECT CONVERT(varchar, CAST('2019-01-02' AS date), 3), CONVERT(varchar, CAST('2019-01-02' AS date), 107)",
        "02/01/19|Jan 02, 2019")]
    [InlineData("SELECT CAST(CAST('2019-01-02 15:04:05' AS datetime) AS varchar)", "Jan  2 2019  3:04PM")]
    [InlineData("SELECT CONVERT(varchar, CAST('2019-01-02 15:04:05.999' AS datetime), 121)", "2019-01-02 15:04:06.000")]
    [InlineData("SELECT CONVERT(varchar, CAST('2019-01-02 15:04:05.995' AS datetime), 126)", "2019-01-02T15:04:05.997")]
    [InlineData("SELECT CAST(CAST('2019-01-02T15:04:05.5+02:00' AS datetime2) AS varchar)", "2019-01-02 15:04:05.5000000")]
    [InlineData("SELECT CAST(CAST('2019-01-02 15:04:05.5' AS datetime2(0)) AS varchar)", "2019-01-02 15:04:06")]
    [InlineData("SELECT CONVERT(varchar, CAST('1/2/2019 3:04:30 PM' AS smalldatetime), 120)", "2019-01-02 15:05:00")]
    [InlineData("SELECT CAST(CAST('15:04' AS time(0)) AS varchar), CAST(CAST('1900-01-03' AS datetime) AS int)", "15:04:00|2")]
    public void Conversions(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData("SELECT 'a' + NULL, CONCAT('a', NULL, 1), CONCAT_WS('-', 'a', NULL, 'b')", "NULL|a1|a-b")]
    [InlineData("SELECT LEN('a '), LEN(' a'), LEN(123), DATALENGTH('a '), DATALENGTH(N'ab')", "1|2|3|2|4")]
    [InlineData("SELECT LEFT('abc', 2), RIGHT('abc', 2), LEFT(20190102, 4)", "ab|bc|2019")]
    [InlineData("SELECT SUBSTRING('abcdef', 2, 3), SUBSTRING('abcdef', 0, 3), SUBSTRING('abc', -5, 2) + '.'", "bcd|ab|.")]
    [InlineData("SELECT CHARINDEX('B', 'abcb'), CHARINDEX('b', 'abcb', 3), CHARINDEX('', 'a'), CHARINDEX('x', NULL)", "2|4|0|NULL")]
    [InlineData("SELECT CHARINDEX('B', 'abB' COLLATE Latin1_General_CS_AS)", "3")]
    [InlineData(
        "SELECT REPLACE('aAb', 'a', '\\1'), REPLACE('a.b', '.', ''), REPLACE('a', '', 'x'), REPLACE('a', 'a', NULL)",
        "\\1\\1b|ab|a|NULL")]
    [InlineData("SELECT REPLACE('aAb' COLLATE Latin1_General_BIN, 'a', 'x')", "xAb")]
    [InlineData("SELECT PATINDEX('%[0-9]%', 'ab1c'), PATINDEX('b%', 'ab'), PATINDEX('%B', 'abab')", "3|0|4")]
    [InlineData(
        "SELECT STUFF('abcdef', 2, 3, 'X'), STUFF('abc', 9, 1, 'X'), REVERSE('abc'), TRANSLATE('[a]', '[]', '()')",
        "aXef|NULL|cba|(a)")]
    [InlineData("SELECT TRIM(' a ') + LTRIM(' b') + RTRIM('c '), TRIM('.x' FROM '..ax'), UPPER('é')", "abc|a|É")]
    [InlineData("SELECT REPLICATE('ab', 2), REPLICATE('a', -1), 'a' + SPACE(2) + 'b', LEN(REPLICATE('ab', 5000))", "abab|NULL|a  b|8000")]
    [InlineData("SELECT ASCII('A'), CHAR(66), UNICODE(N'é'), NCHAR(233), QUOTENAME('a]b')", "65|B|233|é|[a]]b]")]
    [InlineData("SELECT STR(123.45, 6, 1), STR(123.45, 2, 2), STR(7)", " 123.5|**|         7")]
    [InlineData(
        "SELECT FORMAT(1234.5, 'N2'), FORMAT(0.256, 'P1'), FORMAT(1234.5, 'C', 'en-US'), FORMAT(7, 'D3')",
        "1,234.50|25.6%|$1,234.50|007")]
    [InlineData("SELECT FORMAT(-1234.5, '#,##0.00'), FORMAT(5, '00'), FORMAT(0.5, '0.##'), FORMAT(NULL, 'N')", "-1,234.50|05|0.5|NULL")]
    [InlineData("SELECT FORMAT(CAST('2019-01-02 15:04' AS datetime), 'ddd, d MMM yyyy hh:mm tt')", "Wed, 2 Jan 2019 03:04 PM")]
    [InlineData("SELECT '$0 ''x''.' + '$1', LEN('$1 '), 'a' AS [x\"; --]", "$0 'x'.$1|2|a")]
    [InlineData(
        "SELECT LEN(REPLACE(REPLACE(REPLACE(REPLACE(REPLACE(REPLACE('abcdefg', 'a', ''), 'b', ''), 'c', ''), 'd', ''), 'e', ''), 'f', ''))",
        "1")]
    public void Text(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData("SELECT IIF('a' = 'A ', 1, 0), IIF('a' < 'B', 1, 0), IIF('é' = 'e', 1, 0), IIF('é' < 'f', 1, 0)", "1|1|0|1")]
    [InlineData("SELECT IIF('a' = 'A' COLLATE Latin1_General_CS_AS, 1, 0), IIF('a' = 'a ' COLLATE Latin1_General_BIN2, 1, 0)", "0|1")]
    [InlineData("SELECT IIF('é' = 'E' COLLATE Latin1_General_CI_AI, 1, 0), IIF('B' < 'a' COLLATE Latin1_General_BIN, 1, 0)", "1|1")]
    [InlineData("SELECT IIF('a' IN ('B', 'A '), 1, 0), IIF(1 NOT IN (2, NULL), 1, 0), IIF('b' BETWEEN 'A' AND 'C', 1, 0)", "1|0|1")]
    [InlineData("SELECT IIF('10' > 9, 1, 0), IIF('10' > '9', 1, 0), IIF(CAST(1 AS bit) = 1, 1, 0), IIF(1 = 1.0, 1, 0)", "1|0|1|1")]
    [InlineData("SELECT IIF('ABC' LIKE 'a_c', 1, 0), IIF('abc ' LIKE 'abc', 1, 0), IIF('abc' LIKE 'abc ', 1, 0)", "1|1|0")]
    [InlineData("SELECT IIF('b1' LIKE '[A-C][0-9]', 1, 0), IIF('b' LIKE '[^a-c]', 1, 0), IIF('5%' LIKE '5[%]', 1, 0)", "1|0|1")]
    [InlineData(
        "SELECT IIF('a_' LIKE 'a!_' ESCAPE '!', 1, 0), IIF('ab' LIKE 'a!_' ESCAPE '!', 1, 0), IIF('a\\b' LIKE 'a\\b', 1, 0)",
        "1|0|1")]
    [InlineData("SELECT IIF('Oslo' LIKE @s, 1, 0), IIF('[' LIKE '[[]', 1, 0), IIF(NULL NOT LIKE 'a', 1, 0)", "1|1|0")]
    [InlineData("SELECT IIF(CAST('2019-01-02' AS date) > '20190101', 1, 0), IIF(NULL IS DISTINCT FROM 1, 1, 0)", "1|1")]
    public void Comparisons(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData("SELECT DATEDIFF(year, '2019-12-31', '2020-01-01'), DATEDIFF(mm, '2019-01-31', '2019-02-01')", "1|1")]
    [InlineData("SELECT DATEDIFF(week, '2024-01-06', '2024-01-07'), DATEDIFF(week, '2024-01-07', '2024-01-13')", "1|0")]
    [InlineData(
        "SELECT DATEDIFF(day, '2019-01-01 23:59', '2019-01-02 00:01'), DATEDIFF(hour, '1960-01-01 01:59', '1960-01-01 01:00')",
        "1|0")]
    [InlineData("SELECT DATEDIFF(quarter, '2019-03-31', '2019-04-01'), DATEDIFF_BIG(ms, '2000-01-01', '2001-01-01')", "1|31622400000")]
    [InlineData(
        "SELECT DATEADD(month, 1, CAST('2020-01-31' AS date)), DATEADD(day, -1.9, CAST('2020-01-01' AS date))",
        "2020-02-29|2019-12-31")]
    [InlineData("SELECT CONVERT(varchar, DATEADD(month, DATEDIFF(month, 0, '2019-05-17'), 0), 120)", "2019-05-01 00:00:00")]
    [InlineData(
        "SELECT CONVERT(varchar, CAST('2019-01-01' AS datetime) + 1.5, 120), CONVERT(varchar, DATEADD(mi, 90, '2019-01-01'), 108)",
        "2019-01-02 12:00:00|01:30:00")]
    [InlineData("SELECT YEAR('2019-05-17'), MONTH('20190517'), DAY(0), DATEPART(qq, '2019-05-17')", "2019|5|1|2")]
    [InlineData("SELECT DATEPART(weekday, '2024-01-07'), DATEPART(week, '2024-01-07'), DATEPART(iso_week, '2021-01-01')", "1|2|53")]
    [InlineData(
        "SELECT DATENAME(month, '2019-05-17'), DATENAME(dw, '2019-05-17'), DATENAME(year, '2019-05-17') + '!'",
        "May|Friday|2019!")]
    [InlineData("SELECT EOMONTH('2020-02-10'), EOMONTH('2020-02-10', -1), DATEFROMPARTS(2020, 2, 29)", "2020-02-29|2020-01-31|2020-02-29")]
    [InlineData(
        "SELECT DATETRUNC(week, CAST('2024-01-10' AS date)), DATETRUNC(quarter, CAST('2024-05-10' AS date))",
        "2024-01-07|2024-04-01")]
    [InlineData(
        "SELECT CONVERT(varchar, DATETIMEFROMPARTS(2020, 1, 2, 3, 4, 5, 120), 121), ISDATE('2019-02-29'), ISDATE('20200229')",
        "2020-01-02 03:04:05.120|0|1")]
    [InlineData("SELECT IIF(GETDATE() > '2020-01-01' AND CURRENT_TIMESTAMP = GETUTCDATE(), 1, 0)", "1")]
    public void Dates(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData(
        "SELECT JSON_VALUE('{\"a\":{\"b\":[1,\"x\"]}}', '$.a.b[1]'), JSON_VALUE('{\"a\":{}}', '$.a'), JSON_VALUE('{}', 'lax $.a')",
        "x|NULL|NULL")]
    [InlineData(
        "SELECT JSON_QUERY('{\"a\":[1,2]}', '$.a'), JSON_QUERY('{\"a\":1}', '$.a'), JSON_VALUE('{\"a b\":true}', '$.\"a b\"')",
        "[1,2]|NULL|true")]
    [InlineData("SELECT ISJSON('{}'), ISJSON('1'), ISJSON('{'), ISJSON(NULL)", "1|0|0|NULL")]
    [InlineData("SELECT * FROM OPENJSON('{\"a\":\"x\",\"b\":2,\"c\":null,\"d\":[1]}')", "a|x|1;b|2|2;c|NULL|0;d|[1]|4")]
    [InlineData("SELECT [key], value FROM OPENJSON('{\"a\":[true,{}]}', '$.a')", "0|true;1|{}")]
    [InlineData(
        "SELECT * FROM OPENJSON('[{\"a\":1,\"b\":{\"c\":\"x\"}},{}]') WITH (a int, c varchar(5) '$.b.c', b nvarchar(max) AS JSON)",
        "1|x|{\"c\":\"x\"};NULL|NULL|NULL")]
    [InlineData(
        "SELECT id, a FROM (VALUES (1, '{\"a\":5}'), (2, NULL)) t(id, j) OUTER APPLY OPENJSON(j) WITH (a int) ORDER BY id",
        "1|5;2|NULL")]
    public void Json(string sql, string expected) => Assert.Equal(expected, session.Run(sql));

    [Theory]
    [InlineData("TIMEFROMPARTS(14, 23, 44, 5, 1), SMALLDATETIMEFROMPARTS(2010, 12, 31, 23, 59)", "14:23:44.5|2010-12-31 23:59:00")]
    [InlineData("DATE_BUCKET(week, 1, CAST('2020-04-15' AS date)), DATE_BUCKET(month, 3, CAST('2020-05-15' AS date))",
        "2020-04-13|2020-04-01")]
    [InlineData("DATE_BUCKET(minute, 15, CAST('2020-04-15 21:22:11' AS datetime2))", "2020-04-15 21:15:00")]
    [InlineData("PARSENAME('d..[a.b]', 1), PARSENAME('d..t', 2), PARSENAME('d..t', 3), PARSENAME('a.b.c.d.e', 1)", "a.b|NULL|d|NULL")]
    [InlineData("""JSON_PATH_EXISTS('{"a":null}', '$.a'), JSON_PATH_EXISTS('{}', '$.a'), STRING_ESCAPE('a"/', 'json')""", """1|0|a\"\/""")]
    [InlineData("CAST(26.47 AS decimal(38,18)) * CAST(-1234567.89 AS decimal(38,18))", "-32679012.048300")]
    [InlineData("CAST(100.001 AS decimal(38,18)) * CAST(0.0005 AS decimal(38,18)), CAST(NULL AS decimal(38,18)) * 1.001", "0.050001|NULL")]
    [InlineData("TRY_CAST(214748.3647 AS smallmoney), TRY_CAST(214748.3648 AS smallmoney)", "214748.3647|NULL")]
    [InlineData("CAST('9999-12-31 23:59:59.9999999' AS datetime2(0)), CONVERT(date, '02 Jan 19', 6)", "9999-12-31 23:59:59|2019-01-02")]
    [InlineData("CAST(0xFFFFFFFF AS int), CAST(0x0102 AS tinyint), CAST(HASHBYTES('MD5', 'a') AS int)", "-1|2|1769416289")]
    [InlineData("CONVERT(varchar, CAST(258 AS binary(6)), 1), CONVERT(varchar, CAST(-2 AS varbinary(2)), 1)", "0x000000000102|0xFFFE")]
    [InlineData("CAST(0x000102030405060708090A0B0C0D0E0F AS uniqueidentifier)", "03020100-0504-0706-0809-0A0B0C0D0E0F")]
    [InlineData("LEN(0xFF00), CONVERT(varchar, SUBSTRING(0x0A0B0C, 2, 1), 2), DATALENGTH(CAST(NEWID() AS varbinary))", "2|0B|16")]
    [InlineData("ABS(CHECKSUM(NEWID())) % 1, FLOOR(RAND(CHECKSUM(NEWID())))", "0|0")]
    [InlineData("ISNUMERIC('-'), ISNUMERIC('.'), ISNUMERIC('£5'), CAST('-' AS int), GREATEST('a', 'B', NULL)", "1|1|1|0|B")]
    [InlineData("IIF('b' LIKE '[z-a]', 1, 0), IIF('b' LIKE '[^+-*a]', 1, 0), IIF('-' LIKE '[a-c-]', 1, 0)", "0|1|1")]
    [InlineData("FORMAT(0, '#,###') + '.', FORMAT(CAST('15:04' AS time), 'hh\\:mm'), FORMAT(CAST(1 AS datetime), 'dd/MM', 'en-GB')",
        ".|15:04|02/01")]
    [InlineData("(CAST(5 AS decimal(18,4)) / CAST(3 AS decimal(18,4))) * (CAST(1 AS decimal(18,4)) / CAST(7 AS decimal(18,4)))",
        "0.238095")]
    [InlineData("CONVERT(datetime, '02.01.2019 15:04', 104), CAST('1/2/2019 12:04:05 AM' AS datetime)",
        "2019-01-02 15:04:00|2019-01-02 00:04:05")]
    public void PartsBytesAndWideNumbers(string select, string expected) => Assert.Equal(expected, session.Run($"SELECT {select}"));

    [Theory]
    [InlineData("2019-01-02 3:04 PM", "2019-01-02 15:04:00")]
    [InlineData("2019-1-2 12:04:05am", "2019-01-02 00:04:05")]
    [InlineData("Jan  2 2019  3:04:05:12PM", "2019-01-02 15:04:05.012")]
    [InlineData("January 2, 2019 4 PM", "2019-01-02 16:00:00")]
    [InlineData("20190102 10:00:00.1234567", "2019-01-02 10:00:00.123456")]
    [InlineData("2019-01-02T10:00:00.5Z", "2019-01-02 10:00:00.5")]
    [InlineData("2019-01-02 23:00 -05:00", "2019-01-02 23:00:00")]
    [InlineData("02-JAN-19", "2019-01-02 00:00:00")]
    [InlineData("190102", "2019-01-02 00:00:00")]
    [InlineData("1/2/49", "2049-01-02 00:00:00")]
    [InlineData("1.2.50", "1950-01-02 00:00:00")]
    [InlineData("March 2019", "2019-03-01 00:00:00")]
    [InlineData("2019", "2019-01-01 00:00:00")]
    [InlineData(" 10:30 ", "1900-01-01 10:30:00")]
    [InlineData("2019-01-02T23:00:00.5+05:30", "2019-01-02 23:00:00.5")]
    [InlineData("2019/1/2 12:30 AM", "2019-01-02 00:30:00")]
    [InlineData("Jan  2 2019 12:30PM", "2019-01-02 12:30:00")]
    [InlineData("2-Jan-2019 1:12:12.5 PM", "2019-01-02 13:12:12.5")]
    [InlineData("1/2/68", "1968-01-02 00:00:00")]
    [InlineData("1/2/70 9:05", "1970-01-02 09:05:00")]
    [InlineData("23:59:59", "1900-01-01 23:59:59")]
    [InlineData("2/30/2019 10:00", "NULL")]
    [InlineData("n/a", "NULL")]
    [InlineData("2019121", "NULL")]
    [InlineData("13/01/02", "NULL")]
    [InlineData("12/1/201", "NULL")]
    [InlineData("2019-01-02 24:00:00", "NULL")]
    [InlineData("2019-01", "NULL")]
    [InlineData("1 2 2019", "NULL")]
    [InlineData("2019-01-02 13:00 AM", "NULL")]
    [InlineData("0", "NULL")]
    public void DatesFromText(string text, string expected) =>
        Assert.Equal(expected, session.Run($"SELECT TRY_CAST('{text}' AS datetime2)"));

    [Theory]
    [InlineData("CAST('2022-03-27 01:01' AS datetime2(0)) AT TIME ZONE 'Central European Standard Time'", "2022-03-27 01:01:00 +01:00")]
    [InlineData("CAST('2022-03-27 02:01' AS datetime2(0)) AT TIME ZONE 'Central European Standard Time'", "2022-03-27 03:01:00 +02:00")]
    [InlineData("CAST('2022-10-30 02:01' AS datetime2(0)) AT TIME ZONE 'Central European Standard Time'", "2022-10-30 02:01:00 +02:00")]
    [InlineData("CAST('2022-10-30 03:01' AS datetime2(0)) AT TIME ZONE 'Central European Standard Time'", "2022-10-30 03:01:00 +01:00")]
    [InlineData("CAST(CAST('2020-07-01 03:00' AS datetime) AT TIME ZONE 'utc' AT TIME ZONE 'pacific standard time' AS date)", "2020-06-30")]
    [InlineData("CAST(NULL AS datetime) AT TIME ZONE 'UTC', IIF(SYSDATETIMEOFFSET() > '2020-01-01', 1, 0)", "NULL|1")]
    [InlineData("DAY(o), DATEPART(tz, o), DATENAME(tz, o), DATEDIFF(hour, '2020-01-02', o)", "1|-330|-05:30|4")]
    [InlineData("DATEADD(day, 1, o), DATETRUNC(day, o)", "2020-01-02 23:00:00 -05:30|2020-01-01 00:00:00 -05:30")]
    [InlineData("SWITCHOFFSET(o, '+01:00'), TODATETIMEOFFSET(o, 60)", "2020-01-02 05:30:00 +01:00|2020-01-01 23:00:00 +01:00")]
    [InlineData("CONVERT(varchar, o, 127), CONVERT(varchar, o, 126)", "2020-01-02T04:30:00Z|2020-01-01T23:00:00-05:30")]
    [InlineData("IIF(o = '2020-01-02 04:30', 1, 0), GREATEST(o, '2020-01-02 01:00'), FORMAT(o, 'HH:mm')",
        "1|2020-01-01 23:00:00 -05:30|23:00")]
    public void TimeZones(string select, string expected) =>
        Assert.Equal(expected, session.Run($"SELECT {select} FROM (VALUES (CAST('2020-01-01 23:00 -05:30' AS datetimeoffset(0)))) t(o)"));
}
