using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Formats.Tests.Delimited;

public sealed class TypingTests
{
    [Theory]
    [InlineData("1|-20|9223372036854775807", "long", null)]
    [InlineData("1|9223372036854775808", "decimal(38,0)", null)]
    [InlineData("1|123456789012345678901234567890123456789", "text", null)]
    [InlineData("007|12", "text", null)]
    [InlineData("+4930123|+4940456", "text", null)]
    [InlineData("+5|-3", "long", "5|-3")]
    [InlineData("12E3|45E6", "text", null)]
    [InlineData("192.168.100.101|192.168.100.102", "text", null)]
    [InlineData("1.5|-0.25|3|.5", "decimal(18,2)", "1.50|-0.25|3.00|0.50")]
    [InlineData("1,5|1.234,25", "decimal(18,2)", "1.50|1234.25")]
    [InlineData("1,234.50|12,34,567.00|7", "decimal(18,2)", "1234.50|1234567.00|7.00")]
    [InlineData("1,234|1,234,567", "long", "1234|1234567")]
    [InlineData("1 234,5|1'000,0", "decimal(18,1)", "1234.5|1000.0")]
    [InlineData("1,234|2,345", "text", null)]
    [InlineData("1.5e-3|2|NaN", "double", "0.0015|2|NaN")]
    [InlineData("1.5e-3|12345678901234567891", "text", null)]
    [InlineData(" 12 |3", "long", "12|3")]
    [InlineData("TRUE|false", "boolean", "true|false")]
    [InlineData("2024-02-29|2023/1/5", "date", "2024-02-29|2023-01-05")]
    [InlineData("2023-02-29|2023-01-05", "text", null)]
    [InlineData("01/02/2024|13/02/2024", "date", "2024-02-01|2024-02-13")]
    [InlineData("01/02/2024|02/13/2024", "date", "2024-01-02|2024-02-13")]
    [InlineData("01/02/2024|03/04/2024", "text", null)]
    [InlineData("13/02/2024|02/13/2024", "text", null)]
    [InlineData("13/02/24|14/02/24", "text", null)]
    [InlineData("5-Mar-2024|March 6, 2024", "date", "2024-03-05|2024-03-06")]
    [InlineData("2024-03-01T01:30:00.25+02:00|2024-03-02", "timestamp", "2024-02-29 23:30:00.25|2024-03-02 00:00:00")]
    [InlineData("3/14/2024 12:05 AM|3/14/2024 1:05:09 PM", "timestamp", "2024-03-14 00:05:00|2024-03-14 13:05:09")]
    [InlineData("2024-03-01T01:30:00.1234567Z|2024-03-02", "text", null)]
    public void A_type_is_inferred_only_if_it_loses_nothing(string cells, string type, string? values)
    {
        var table = Column(cells);
        Assert.Equal((type, values ?? cells), (table.Dataset.Schema[1].Type.ToString(), Values(table)));
    }

    [Theory]
    [InlineData("01/02/2024|03/04/2024", "ambiguous-date@0", Remedy.ReadMonthFirst, "2024-01-02|2024-03-04")]
    [InlineData("1,234|2,345", "ambiguous-number@0", Remedy.ReadDecimalComma, "1.234|2.345")]
    [InlineData("$1,200.50|-$3.00|($4.00)", "currency-amounts@0", Remedy.Convert, "1200.50|-3.00|-4.00")]
    [InlineData("12,50 €|3,00 €", "currency-amounts@0", Remedy.Convert, "12.50|3.00")]
    [InlineData("1.50|(2.00)|3.25-", "currency-amounts@0", Remedy.Convert, "1.50|-2.00|-3.25")]
    [InlineData("1|N/A|3", "null-markers@0", Remedy.Convert, "1|∅|3")]
    [InlineData("$1|€2", "", Remedy.Convert, "$1|€2")]
    public void What_is_in_doubt_stays_text_until_the_user_decides(string cells, string finding, Remedy remedy, string values)
    {
        var plain = Column(cells);
        Assert.Equal((cells, finding), (Values(plain), plain.Found(FindingEffect.Noted)));
        Assert.Equal(
            values, Values(Column(cells, new ReadOptions { Recipe = Recipe.Empty.With(new RepairStep(remedy) { Column = "v" }) })));
    }

    [Fact]
    public void Other_columns_settle_a_number_style_with_a_finding_but_not_between_commas()
    {
        var table = Table.Of("n;v\n1.234;2,5\n2.345;3,5\n");
        Assert.Equal(("1234|2.5 2345|3.5", "ambiguous-number@0"), (string.Join(' ', table.Rows), table.Found(FindingEffect.Noted)));
        Assert.Equal(["1.234", "2.345"], Table.Of("n,v\n1.234,\"2,5\"\n2.345,\"3,5\"\n").Cells.Select(row => row[0]));
    }

    [Theory]
    [InlineData("7", "2.75", "decimal(18,2)", "7.00", "2.75")]
    [InlineData("7", "007", "text", "7", "007")]
    [InlineData("1.50", "n.v.", "text", "1.50", "n.v.")]
    [InlineData("", "5", "long", null, "5")]
    [InlineData("01/02/2024", "01/13/2024", "date", "2024-01-02", "2024-01-13")]
    [InlineData("2024-01-02", "03/04/2024", "text", "2024-01-02", "03/04/2024")]
    [InlineData("2024-01-02", "2024-01-02 10:00", "timestamp", "2024-01-02 00:00:00", "2024-01-02 10:00:00")]
    public void A_late_value_widens_its_column(string early, string late, string type, string? first, string last)
    {
        var table = Table.Of("id,v\n" + string.Concat(Enumerable.Range(100_000, 80_000).Select(i => $"{i},{early}\n")) + $"1,{late}\n");
        Assert.Equal((type, first, last, 80_001),
            (table.Dataset.Schema[1].Type.ToString(), table.Cells[0][1], table.Cells[^1][1], table.Cells.Count));
    }

    [Fact]
    public void A_value_that_breaks_a_declared_type_is_rejected()
    {
        var table = Table.Of("id,qty,day\n1,007,20240131\n2,many,20240131\n,3,20240131\n4,70000,20240131\n5,2.0,2024-02-01\n",
            new ReadOptions { Schema = "id long not null, qty short, day date" });
        Assert.Equal(["1|7|2024-01-31", "5|2|2024-02-01"], table.Rows);
        Assert.Equal("wrong-type@3 wrong-type@4 wrong-type@5", table.Found(FindingEffect.Rejected));
        Assert.Equal("Column 'qty' holds 'many', which does not fit the type short.",
            table.Findings.First(finding => finding.Line == 3).Message);
    }

    [Fact]
    public void A_schema_names_the_columns_of_a_file_without_a_header() =>
        Assert.Equal("\"net price\" decimal(9,2), code text",
            Table.Of("1.5,7\n2.5,8\n", new ReadOptions { Schema = "[net price] DECIMAL(9, 2), code: string" }).Columns);

    [Theory]
    [InlineData("id")]
    [InlineData("id money")]
    [InlineData("id decimal(40,2)")]
    [InlineData("id long, id text")]
    public void A_wrong_schema_is_refused(string schema) =>
        Assert.StartsWith("The schema is not valid",
            Assert.Throws<OptionException>(() => new ReadOptions { Schema = schema }.Validate()).Message);

    private static Table Column(string cells, ReadOptions? options = null) => Table.Of(
        "id\tv\n" + string.Concat(cells.Split('|').Select((cell, i) => $"{i}\t{cell}\n")),
            (options ?? ReadOptions.Detect) with { HasHeader = true, SkipRows = 0 });

    private static string Values(Table table) => string.Join('|', table.Cells.Select(row => row[1] ?? "∅"));
}
