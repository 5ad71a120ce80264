using System.Text;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Tests.Records;

/// <summary>Samples are written with single quotes, which <see cref="Json"/> turns into double ones.</summary>
public sealed class JsonTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData("{'id':1,'town':'Åre'}\n{'town':'G\\u00e9nt','id':2}\r\n\n{'id':3}")]
    [InlineData("\uFEFF[{'id':1,'town':'Åre'},{'id':2,'town':'Gént'},{'id':3,'town':null},]")]
    [InlineData("[\n  {\n    'id': 1,\n    'town': 'Åre'\n  },\n  // two\n  {'id': 2, 'town': 'Gént'},\n  {'id': 3}\n]\n")]
    [InlineData("{\n 'id': 1,\n 'town': 'Åre'\n}\n{\n 'id': 2,\n 'town': 'Gént'\n}\n{\n 'id': 3\n}")]
    [InlineData("{'id':1,'town':'Åre'}{'id':2,'town':'Gént'} {'id':3}")]
    [InlineData("[{'id':1,'town':'Åre'}]\n[{'id':2,'town':'Gént'},{'id':3}]\n")]
    [InlineData("```json\n[{'id':1,'town':'Åre'},{'id':2,'town':'Gént'},{'id':3}]\n```\n")]
    public void Every_layout_reads_alike_in_any_encoding_and_at_any_buffer_boundary(string text)
    {
        var wide = _lake.Write("wide", [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(Json(text.TrimStart('\uFEFF')))]);
        foreach (var dataset in new[] { Open(text), FileDatasets.Open(wide, ReadOptions.Detect) })
        {
            Assert.Equal(("json", "id long, town text"), (dataset.Format, dataset.Schema.ToString()));
            foreach (var table in Enumerable.Range(1, 12).Select(chunk => Table.InChunks(dataset, chunk))
                .Append(Table.Of(dataset, sliceBytes: 16)))
            {
                Assert.Equal(("1|Åre 2|Gént 3|∅", ""), (string.Join(' ', table.Rows), table.Found(FindingEffect.Rejected)));
            }
        }
    }

    [Theory]
    [InlineData("{'id':1}\n{'id':2,\n{'id':3}\n{'id':4}", 2, "{'id':2,")]
    [InlineData("{'id':1}\n{'id':2} oops\n{'id':3}\n{'id':4}", 2, "{'id':2} oops")]
    [InlineData("d':0}\n{'id':1}\n{'id':3}\n{'id':4}", 1, "d':0}")]
    [InlineData("{\n'id':1\n}\n{\n'id':oops,'at':\n{'x':2}\n}\n{\n'id':3\n}\n{\n'id':4\n}", 4, "{\n'id':oops,'at':\n{'x':2}\n}")]
    [InlineData("{'id':1}\n42\n{'id':3}\n{'id':4}", 2, "42")]
    [InlineData("{'id':1}\n{'id':2,'id':5}\n{'id':3}\n{'id':4}", 2, "{'id':2,'id':5}")]
    [InlineData("{'id':1}\n{'id':3}\n{'id':4}\n{'id':", 4, "{'id':")]
    [InlineData("[{'id':1},{'id':two},{'id':3},{'id':4}]", 1, "{'id':two}")]
    [InlineData("[{'id':1},{'id':'2},{'id':3},{'id':4}]", 1, "{'id':'2},")]
    [InlineData("[{'id':1},{'id':3},{'id':4},{'id':}]", 1, "{'id':}")]
    [InlineData("[\n  {\n    'id': 1\n  },\n  {\n    'id': [2\n  },\n  {\n    'id': 3\n  },\n  {'id': 4}\n]", 5, "{\n    'id': [2\n  },")]
    public void A_broken_record_is_rejected_alone(string text, int line, string raw)
    {
        var table = Table.Of(Open(text));
        Assert.Equal(["1", "3", "4"], table.Rows);
        var rejected = Assert.Single(table.Findings);
        Assert.Equal((line, Json(raw), text.LastIndexOf(raw, StringComparison.Ordinal)),
            (rejected.Line, rejected.RawText, rejected.ByteOffset));
    }

    [Theory]
    [InlineData("[{'id':1},{'id':2}")]
    [InlineData("[{'id':1},{'id':")]
    public void A_cut_off_array_is_an_error(string text) =>
        Assert.Contains("cut off", Assert.Throws<ReadException>(() => Table.Of(Open(text))).Message);

    [Theory]
    [InlineData("1|2.50", "decimal(18,2)", "1.00|2.50")]
    [InlineData("1e5|2", "double", "100000|2")]
    [InlineData("NaN|-Infinity|1.5", "double", "NaN|-Infinity|1.5")]
    [InlineData("12345678901234567890123|1", "decimal(38,0)", "12345678901234567890123|1")]
    [InlineData("'12'|'007'|''", "text", "12|007|")]
    [InlineData("'2024-03-01T01:00:00+02:00'|null", "timestamp", "2024-02-29 23:00:00|∅")]
    [InlineData("'2024-03-01'|''", "text", "2024-03-01|")]
    [InlineData("1|'a'|true", "text", "1|a|true")]
    [InlineData("{'a': 1}|[2]|'x'|null", "text", "{'a':1}|[2]|'x'|∅")]
    [InlineData("{'a':1}|{'b':[true]}", "struct<a long, b array<boolean>>", "{'a':1,'b':null}|{'a':null,'b':[true]}")]
    [InlineData("[]|[[1],null]", "array<array<long>>", "[]|[[1],null]")]
    [InlineData("[1,{'a':2}]", "array<text>", "['1','{\\'a\\':2}']")]
    [InlineData("{}", "text", "{}")]
    public void Types_are_merged_across_records(string values, string type, string expected)
    {
        var table = Table.Of(Open(string.Concat(values.Split('|').Select(value => $"{{'v':{value}}}\n"))));
        Assert.Equal(($"v {type}", Json(expected)), (table.Columns, string.Join('|', table.Rows)));
    }

    [Fact]
    public void A_late_field_and_other_files_widen_the_schema()
    {
        _lake.Write("c/a.json",
            Json(string.Concat(Enumerable.Repeat("{'id':1,'at':{'x':1}}\n", 40_000)) + "{'id':2,'at':{'x':1.5,'y':'n'}}\n"));
        _lake.Write("c/b.json", Json("[{'id':3,'tags':['t']}]"));
        var table = Table.Of(_lake["c"], sliceBytes: 200_000);
        Assert.Equal("id long, at struct<x decimal(18,1), y text>, tags array<text>", table.Columns);
        Assert.Equal([Json("2|{'x':1.5,'y':'n'}|∅"), Json("3|∅|['t']")], table.Rows.TakeLast(2));
        Assert.Equal(40_001, table.Lines[^2]);
    }

    [Fact]
    public void A_wrapped_array_gives_the_rows_when_it_is_named_or_large()
    {
        const string Small = "{'page':1,'data':[{'id':1},{'id':2}],'next':null}";
        Assert.Equal(("page long, data array<struct<id long>>, next text", "data"),
            (Open(Small).Schema.ToString(), Assert.Single(Open(Small).RowTag!.RunnersUp)));
        Assert.Equal(["1", "2"], Table.Of(Open(Small, new ReadOptions { RowTag = "data" })).Rows);
        var large = Table.Of(Open($"{{'meta':{{'n':[1]}},'data':[{string.Join(',', Enumerable.Repeat("{'id':7}", 50_000))}],'next':2}}"));
        Assert.Equal(("id long", 50_000, "outside-rows@0"), (large.Columns, large.Cells.Count, large.Found(FindingEffect.Noted)));
    }

    [Fact]
    public void A_first_record_with_a_long_array_is_not_taken_for_a_wrapper()
    {
        var first = $"{{'id':0,'lines':[{string.Join(',', Enumerable.Repeat("{'n':7}", 200_000))}]}}\n";
        Assert.Equal(["0", "1", "2"], Table.Of(Open(first + "{'id':1}\n{'id':2}\n")).Cells.Select(row => row[0]));
        Assert.Contains("Another document", Assert.Throws<ReadException>(() => Table.Of(Open(first + first))).Message);
        Assert.Equal(2, Table.Of(Open(first + first, new ReadOptions { RowTag = "" })).Cells.Count);
    }

    [Fact]
    public void A_declared_type_rejects_what_does_not_fit()
    {
        var table = Table.Of(Open("{'id':'1'}\n{'id':'x'}\n{'n':2}\n{'id':4}\n", new ReadOptions { Schema = "id integer not null" }));
        Assert.Equal(("1|∅ 4|∅", "wrong-type@2 wrong-type@3"), (string.Join(' ', table.Rows), table.Found(FindingEffect.Rejected)));
    }

    [Theory]
    [InlineData("[id],[town]\n1,Gent\n")]
    [InlineData("{6F9619FF-8B86},5\n{7F9619FF-8B86},6\n")]
    [InlineData("<TICKER>,<DATE>\nAB,20240101\n")]
    public void Delimited_text_may_start_with_a_bracket(string text) =>
        Assert.Equal(("csv", 2), (Open(text).Format, Open(text).Schema.Count));

    [Theory]
    [InlineData("", "id at_x lines_sku lines_taxes tags", "1|5|a|7|['p','q'] 1|5|a|8|['p','q'] 1|5|b|∅|['p','q'] 2|∅|∅|∅|∅")]
    [InlineData("lines,tags", "id at_x lines_sku lines_taxes tags", "1|5|a|[7,8]|p 1|5|a|[7,8]|q 1|5|b|[]|p 1|5|b|[]|q 2|∅|∅|∅|∅")]
    [InlineData("-", "id at_x lines tags", "1|5|[{'sku':'a','taxes':[7,8]},{'sku':'b','taxes':[]}]|['p','q'] 2|∅|[]|∅")]
    public void Flattening_lifts_fields_and_explodes_arrays(string explode, string names, string rows)
    {
        var nested =
            Open("{'id':1,'at':{'x':5},'lines':[{'sku':'a','taxes':[7,8]},{'sku':'b','taxes':[]}],'tags':['p','q']}\n"
                + "broken\n{'id':2,'lines':[]}\n");
        var flat = Flatten.Of(nested, new ReadOptions { Flatten = explode, KeepEmpty = true });
        Assert.Equal((names, Json(rows)),
            (string.Join(' ', flat.Schema.Select(column => column.Name)), string.Join(' ', Table.InChunks(flat, 50).Rows)));
        Assert.Equal(FindingKind.BrokenRecord, Preview.Read(flat).Rows[^2].Finding?.Kind);
        Assert.Equal(explode == "-"
            ? ""
            : "empty-array@3", Table.Of(Flatten.Of(nested, new ReadOptions { Flatten = explode })).Found(FindingEffect.Filtered));
    }

    [Fact]
    public void Damaged_text_never_hangs_or_crashes_the_reader()
    {
        string[] sound = ["[\n {'a':1,'b':[{'c':'x\\n'}]},\n {'a':2,'b':null}\n]", "{'a':{'b':1}}\n{'a':{'b':2}}\n{'a':3}\n",
            "<r><i a='1'><b>x</b><b>y</b></i><i a='2'>t</i></r>"];
        for (var seed = 0; seed < 900; seed++)
        {
            var random = new Random(seed);
            var text = new StringBuilder(sound[seed % 3]);
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                text.Remove(random.Next(text.Length), random.Next(2))
                    .Insert(random.Next(1, text.Length), random.GetItems<char>("{}[]',:\n\\/*<>1 ", random.Next(2)));
            }

            var error = Record.Exception(
                () => Assert.Equal(Table.Of(Open($"{text}")).Cells.Count, Preview.Read(Open($"{text}")).Batch.RowCount));
            Assert.True(error is null or StudioException, $"Seed {seed}: {text}: {error}");
        }
    }

    private static string Json(string text) => text.Replace('\'', '"');

    private Dataset Open(string text, ReadOptions? options = null) =>
        FileDatasets.Open(_lake.Write($"{Guid.NewGuid()}/data", Json(text)), options ?? ReadOptions.Detect);
}
