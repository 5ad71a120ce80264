using System.Text;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.Records;

public sealed class XmlTests
{
    [Theory]
    [InlineData("<r><i><id>1</id><n>Å &amp; b</n></i><i><id>2</id><n/></i></r>", "i", "id long, n text", "1|Å & b 2|∅")]
    [InlineData("\n<?xml version='1.0' encoding='utf-16'?><!DOCTYPE r SYSTEM 'none.dtd'><r><i id='007'/><i id='8'/></r>", "i",
        "id text", "007 8")]
    [InlineData("<a:r xmlns:a='u'><a:list><a:i><a:d><![CDATA[2024-01-02]]></a:d></a:i></a:list></a:r>", "i", "d date", "2024-01-02")]
    [InlineData("<i><id>1</id></i>\n<i><id>2</id></i>", "i", "id long", "1 2")]
    [InlineData("<r><n>a</n><n>b</n></r>", "n", "value text", "a b")]
    [InlineData("<r><i id='1'><id>2</id></i><i id='3'><id>4</id></i></r>", "i", "_id long, id long", "1|2 3|4")]
    [InlineData("<r><i><t>1</t></i><i><t>2</t><t>3</t></i></r>", "i", "t array<long>", "[1] [2,3]")]
    [InlineData("<r><i><p>1.50</p></i><i><p cur='EUR'>2.00</p></i></r>", "i", "p struct<cur text, value decimal(18,2)>",
        """{"cur":null,"value":1.50} {"cur":"EUR","value":2.00}""")]
    public void The_repeating_element_is_the_row(string text, string tag, string columns, string rows)
    {
        var table = Table.Of(text);
        Assert.Equal(("xml", tag, columns, rows),
            (table.Dataset.Format, table.Dataset.RowTag?.Value, table.Columns, string.Join(' ', table.Rows)));
    }

    [Fact]
    public void A_chosen_tag_wins_and_what_it_leaves_out_is_reported()
    {
        const string Text = "<r>\n<o><no>1</no><l q='1'/><l q='2'/></o>\n<o><no>2</no><l q='3'/></o></r>";
        var table = Table.Of(Text, new ReadOptions { RowTag = "l" });
        Assert.Equal(("1 2 3", "outside-rows@2 outside-rows@3"), (string.Join(' ', table.Rows), table.Found(FindingEffect.Skipped)));
        Assert.Contains("no element 'x'", Assert.Throws<ReadException>(() => Table.Of(Text, new ReadOptions { RowTag = "x" })).Message);
    }

    [Theory]
    [InlineData("<?xml version='1.0' encoding='ISO-8859-1'?>")]
    [InlineData("<?xml version='1.0' encoding='UTF-8'?>")]
    [InlineData("")]
    public void A_legacy_encoding_is_read_whatever_is_declared(string declaration) =>
        Assert.Equal(["Nîmes", "Köln"], Table.Of(Encoding.Latin1.GetBytes(declaration + "<r><i t='Nîmes'/><i t='Köln'/></r>")).Rows);

    [Theory]
    [InlineData("<r><i><id>1</id></i>\n<i><id>2", "line 2: The XML is not well formed")]
    [InlineData("<!DOCTYPE r [<!ENTITY e 'expanded'>]>\n<r><i><id>&e;</id></i></r>", "undeclared entity 'e'")]
    [InlineData("<!DOCTYPE r [<!ENTITY e SYSTEM 'data.csv'>]><r><i><id>&e;</id></i></r>", "undeclared entity 'e'")]
    public void A_cut_off_document_or_an_entity_is_an_error(string text, string message) =>
        Assert.Contains(message, Assert.Throws<ReadException>(() => Table.Of(text)).Message);

    [Fact]
    public void A_late_repeat_turns_a_field_into_a_list()
    {
        var table = Table.Of($"<r>{string.Concat(Enumerable.Repeat("<i><t>1</t></i>", 50_000))}<i><t>2</t><t>3</t></i></r>");
        Assert.Equal(("[1]", "[2,3]"), (table.Rows.First(), table.Rows.Last()));
    }
}
