using IngestStudio.Formats.Reading;

namespace IngestStudio.Databases.Tests;

public sealed class TypeTests
{
    private static readonly Lazy<TestDatabase> Postgres = new(() => TestDatabase.Postgres(
        "CREATE TYPE mood AS ENUM ('glad'); CREATE DOMAIN amount AS integer"));

    private static readonly Lazy<TestDatabase> MariaDb = new(() => TestDatabase.MariaDb());

    [Theory]
    [InlineData("boolean", "false", "boolean", "false")]
    [InlineData("smallint", "-32768", "short", "-32768")]
    [InlineData("amount", "7", "integer", "7")]
    [InlineData("bigint", "-9223372036854775808", "long", "-9223372036854775808")]
    [InlineData("real", "1.2345678", "float", "1.2345678")]
    [InlineData("double precision", "0.30000000000000004", "double", "0.30000000000000004")]
    [InlineData("double precision", "1e300", "double", "1E+300")]
    [InlineData("double precision", "-Infinity", "double", "-Infinity")]
    [InlineData("numeric(38,2)", "123456789012345678901234567890123456.78", "decimal(38,2)", "123456789012345678901234567890123456.78")]
    [InlineData("numeric", "12.5", "decimal(38,6)", "12.500000")]
    [InlineData("numeric", "-0.000000000123", "decimal(38,12)", "-0.000000000123")]
    [InlineData("numeric", "1e35", "decimal(38,2)", "100000000000000000000000000000000000.00")]
    [InlineData("numeric", "1e40", "text", "10000000000000000000000000000000000000000")]
    [InlineData("numeric(70,50)", "1.5", "decimal(38,6)", "1.500000")]
    [InlineData("numeric(5,2)", "NaN", "text", "NaN")]
    [InlineData("date", "0001-01-01", "date", "0001-01-01")]
    [InlineData("date", "infinity", "text", "infinity")]
    [InlineData("date", "0044-03-15 BC", "text", "0044-03-15 BC")]
    [InlineData("timestamp", "2024-02-29 23:59:59.999999", "timestamp_ntz", "2024-02-29 23:59:59.999999")]
    [InlineData("timestamptz", "2024-06-01 02:00:00+02", "timestamp", "2024-06-01 00:00:00")]
    [InlineData("time", "24:00:00", "text", "24:00:00")]
    [InlineData("interval", "1 month 2 seconds", "text", "P1MT2S")]
    [InlineData("uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "text", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")]
    [InlineData("jsonb", """{"a":[1]}""", "text", """{"a": [1]}""")]
    [InlineData("text", "", "text", "")]
    [InlineData("varchar(9)", " Zoë 🙂", "text", " Zoë 🙂")]
    [InlineData("bytea", @"\x00ff", "binary", "0x00FF")]
    [InlineData("mood", "glad", "text", "glad")]
    [InlineData("int4range", "[1,5)", "text", "[1,5)")]
    [InlineData("integer[]", "{1,NULL,3}", "array<integer>", "[1,null,3]")]
    [InlineData("integer[]", "{}", "array<integer>", "[]")]
    [InlineData("numeric[]", "{0.1234567}", "array<decimal(38,7)>", "[0.1234567]")]
    [InlineData("text[]", """{"a,b","NULL","","q\"\\"}""", "array<text>", """["a,b","NULL","","q\"\\"]""")]
    [InlineData("integer[]", "{{1,2},{3,4}}", "text", "{{1,2},{3,4}}")]
    public void PostgreSQL_values_arrive_whole(string stored, string value, string type, string text) =>
        Check(Postgres.Value, stored, $"'{value}'", type, text);

    [Theory]
    [InlineData("tinyint(1)", "-128", "byte", "-128")]
    [InlineData("tinyint unsigned", "255", "short", "255")]
    [InlineData("smallint unsigned", "65535", "integer", "65535")]
    [InlineData("int unsigned", "4294967295", "long", "4294967295")]
    [InlineData("bigint unsigned", "18446744073709551615", "decimal(20,0)", "18446744073709551615")]
    [InlineData("bit(1)", "1", "boolean", "true")]
    [InlineData("bit(9)", "257", "decimal(20,0)", "257")]
    [InlineData("float", "1.2345678", "float", "1.2345678")]
    [InlineData("double", "0.30000000000000004", "double", "0.30000000000000004")]
    [InlineData("decimal(5,2) unsigned", "999.99", "decimal(5,2)", "999.99")]
    [InlineData("decimal(38,0)", "-99999999999999999999999999999999999999", "decimal(38,0)", "-99999999999999999999999999999999999999")]
    [InlineData("decimal(65,30)", "1234567890.25", "decimal(38,6)", "1234567890.250000")]
    [InlineData("date", "'2024-02-29'", "date", "2024-02-29")]
    [InlineData("date", "'0000-00-00'", "text", "0000-00-00")]
    [InlineData("datetime", "'2024-05-00 10:00:00'", "text", "2024-05-00 10:00:00")]
    [InlineData("datetime(6)", "'2024-02-29 01:02:03.000450'", "timestamp_ntz", "2024-02-29 01:02:03.00045")]
    [InlineData("timestamp NULL", "FROM_UNIXTIME(86400)", "timestamp", "1970-01-02 00:00:00")]
    [InlineData("time(1)", "'-838:59:58.5'", "text", "-838:59:58.5")]
    [InlineData("time", "'09:00:00'", "text", "09:00:00")]
    [InlineData("year", "2024", "short", "2024")]
    [InlineData("char(36)", "'not a guid'", "text", "not a guid")]
    [InlineData("uuid", "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", "text", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")]
    [InlineData("json", """'{"a": "Zoë 🙂"}'""", "text", """{"a": "Zoë 🙂"}""")]
    [InlineData("set('a','b')", "'b,a'", "text", "a,b")]
    [InlineData("blob", "x'00ff'", "binary", "0x00FF")]
    public void MariaDB_values_arrive_whole(string stored, string value, string type, string text) =>
        Check(MariaDb.Value, stored, value, type, text, "SET sql_mode = ''; ");

    [Fact]
    public void Late_values_widen_their_columns_and_say_so()
    {
        var table = Table.Of(TestDatabase.Postgres("""
            CREATE TABLE t AS SELECT 1.5::numeric AS n, date '2024-01-01' AS d FROM generate_series(1, 3000);
            INSERT INTO t VALUES (0.123456789, 'infinity')
            """).Open("t"));
        Assert.Equal("n decimal(38,9), d text", table.Columns);
        Assert.Equal((3001, "0.123456789|infinity"), (table.Cells.Count, table.Rows.Last()));
        Assert.Contains("'infinity' does not fit the type date", Assert.Single(table.Findings).Message);
    }

    [Fact]
    public void A_value_that_breaks_a_declared_type_costs_only_its_row()
    {
        var dataset = MariaDb.Value.Query("SELECT 1 AS id, '2024-01-01' AS d UNION ALL SELECT 2, '0000-00-00'");
        var table = Table.Of(dataset.ReadAs(Formats.Typing.SchemaText.Parse("d date"), declared: true));
        Assert.Equal(["1|2024-01-01"], table.Rows);
        var rejected = Assert.Single(table.Findings);
        Assert.Equal((FindingEffect.Rejected, """{"id":"2","d":"0000-00-00"}"""), (rejected.Effect, rejected.RawText));
    }

    private static void Check(TestDatabase server, string stored, string value, string type, string text, string setup = "")
    {
        var name = $"t{Guid.NewGuid():N}";
        server.Run($"{setup}CREATE TABLE {name} (v {stored}); INSERT INTO {name} VALUES ({value}), (NULL)");
        var table = Table.Of(server.Open(name));
        Assert.Equal($"v {type}", table.Columns);
        Assert.Equal([text, "∅"], table.Rows);
    }
}
