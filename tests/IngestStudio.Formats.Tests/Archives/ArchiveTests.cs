using System.IO.Compression;
using System.Text;
using IngestStudio.Formats.Export;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.Archives;

public sealed class ArchiveTests : IDisposable
{
    private static readonly string Rows = string.Concat(Enumerable.Range(0, 90_000).Select(i => $"{i},{i * 7919 % 10007}\n"));

    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData("gzip")]
    [InlineData("zstd")]
    [InlineData("zip")]
    public void Any_text_format_is_read_from_within(string compression)
    {
        (string Format, string Text)[] files =
        [
            ("csv", "id,n\n1,a\n2,b\n"),
            ("json", """[{"id":1,"n":"a"},{"id":2,"n":"b"}]"""),
            ("xml", "<r><i id='1' n='a'/><i id='2' n='b'/></r>"),
        ];
        foreach (var (format, text) in files)
        {
            var table = Table.Of(Pack(compression, text));
            Assert.Equal((format, compression, "1|a 2|b"), (table.Dataset.Format, table.Dataset.Compression, string.Join(' ', table.Rows)));
        }

        var late = Table.Of(Pack(compression, "id,n\n" + Rows + "x\n7,0.5\n"));
        Assert.Equal((90_001, "7|0.5", "too-few-fields@90002"), (late.Cells.Count, late.Rows.Last(), late.Found(FindingEffect.Rejected)));
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("zstd")]
    [InlineData("zip")]
    public void A_cut_off_archive_is_an_error_never_a_shorter_file(string compression)
    {
        var whole = Pack(compression, "id,n\n" + Rows);
        foreach (var length in new[] { 12, 200, whole.Length / 2, whole.Length - 9, whole.Length - 1 })
        {
            Assert.StartsWith($"data.csv: The {compression} data is cut off",
                Assert.Throws<ReadException>(() => Table.Of(whole[..length])).Message);
        }
    }

    [Fact]
    public void A_zip_entry_with_a_changed_byte_is_an_error()
    {
        var zip = Zip(CompressionLevel.NoCompression, ("a.csv", "id,n\n1,77777\n"));
        zip[zip.AsSpan().IndexOf("77777"u8)] = (byte)'8';
        Assert.Contains("checksum", Assert.Throws<ReadException>(() => Table.Of(zip)).Message);
    }

    [Fact]
    public void Joined_gzip_files_and_the_entries_of_a_zip_are_all_read()
    {
        _lake.Write("c/1.gz", [.. Pack("gzip", "id\n1\n"), .. Pack("gzip", "2\n")]);
        _lake.Write("c/2.zip", Zip(CompressionLevel.Fastest, ("b.csv", "id\n4\n"), ("a.csv", "id\n3\n"), ("__MACOSX/._a.csv", "junk")));
        _lake.Write("c/3.csv", "id\n5\n");
        Assert.Equal(["1", "2", "3", "4", "5"], Table.Of(_lake["c"]).Rows);
    }

    [Fact]
    public void A_workbook_is_read_sheet_by_sheet()
    {
        static string Text(string cell, string text) => $"<c r='{cell}' t='inlineStr'><is><t>{text}</t></is></c>";
        var orders = $"<row r='1'>{Text("B1", "Orders, March")}</row><row "
            + $"r='3'>{Text("B3", "day")}{Text("C3", "zip")}{Text("D3", "price")}{Text("E3", "note")}{Text("F3", "paid")}</row>"
            + "<row r='4'><c r='B4' s='1'><v>45352</v></c><c r='C4' s='2'><v>4767</v></c><c "
            + $"r='D4'><v>0.30000000000000004</v></c>{Text("E4", "a, \"b\"&#10;c")}<c r='F4' t='b'><v>1</v></c></row>"
            + "<row r='5'><c r='B5' s='1'><v>45353</v></c><c r='C5' s='2'><v>80331</v></c><c r='D5'><v>12.25</v></c><c r='E5' "
            + "t='e'><v>#DIV/0!</v></c></row>";
        var book = Workbooks.Of(("Notes", $"<row r='1'>{Text("A1", "Read me")}</row>"), ("Orders", orders),
            ("Other", $"<row r='1'>{Text("A1", "n")}</row><row r='2'><c r='A2'><v>7</v></c></row>"));

        var table = Table.Of(book);
        Assert.Equal(("xlsx", "Orders", "day date, zip text, price decimal(18,2), note text, paid boolean"),
            (table.Dataset.Format, table.Dataset.Sheet?.Value, table.Columns));
        Assert.Equal(["2024-03-01|04767|0.30|a, \"b\"\nc|true", "2024-03-02|80331|12.25|∅|∅"], table.Rows);
        Assert.Equal([4, 5], table.Lines);
        Assert.Equal(["7"], Table.Of(book, new ReadOptions { Sheet = "other" }).Rows);
        Assert.Contains("Its sheets are Notes, Orders, Other",
            Assert.Throws<ReadException>(() => Table.Of(book, new ReadOptions { Sheet = "x" })).Message);
    }

    [Fact]
    public void Cells_that_failed_or_were_never_calculated_are_reported()
    {
        var table = Table.Of(Workbooks.Of(("Sums", """
            <row r='1'><c r='A1'><v>1</v></c><c r='B1'><f>A1*2</f><v>2</v></c></row>
            <row r='2'><c r='A2'><v>2</v></c><c r='B2' t='e'><f>1/0</f><v>#DIV/0!</v></c></row>
            <row r='3'><c r='A3'><v>3</v></c><c r='B3' t='e'><v>#N/A</v></c></row>
            <row r='4'><c r='A4'><v>4</v></c><c r='B4'><f>A4*2</f><v/></c></row>
            <row r='5'><c r='A5'><v>5</v></c><c r='B5' t='str'><f>""</f><v></v></c></row>
            """)));

        Assert.Equal(["1|2", "2|∅", "3|∅", "4|∅", "5|∅"], table.Rows);
        Assert.Collection(
            table.Findings,
            finding => Assert.StartsWith("2 cells, from B2 on, hold an error", finding.Message),
            finding => Assert.StartsWith("Cell B4 holds a formula that was never calculated", finding.Message));
    }

    [Theory]
    [InlineData("Csv", "=n,v\r\n=1+1,-2\r\n\"\",\r\n")]
    [InlineData("Spreadsheet", "\uFEFF'=n,v\r\n'=1+1,-2\r\n\"\",\r\n")]
    [InlineData("Json", "[\n{\"=n\":\"=1+1\",\"v\":-2},\n{\"=n\":\"\",\"v\":null}\n]\n")]
    [InlineData("JsonLines", "{\"=n\":\"=1+1\",\"v\":-2}\n{\"=n\":\"\",\"v\":null}\n")]
    public void An_export_keeps_values_and_for_a_spreadsheet_makes_formulas_inert(string format, string expected)
    {
        using var output = new MemoryStream();
        var dataset = FileDatasets.Open(_lake.Write("t", """[{"=n":"=1+1","v":-2},{"=n":""}]"""), ReadOptions.Detect);
        DatasetExport.Write(dataset, Enum.Parse<ExportFormat>(format), output, new ReadContext(_ => { }), new ScanMeter());
        Assert.Equal(expected, Encoding.UTF8.GetString(output.ToArray()));
    }

    private static byte[] Pack(string compression, string text)
    {
        if (compression == "zip")
            return Zip(CompressionLevel.Fastest, ("inner", text));
        using var packed = new MemoryStream();
        using (Stream stream = compression == "gzip"
            ? new GZipStream(packed, CompressionLevel.Fastest)
            : new ZstdSharp.CompressionStream(packed))
        {
            stream.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    private static byte[] Zip(CompressionLevel level, params (string Name, string Text)[] entries)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                using var entry = zip.CreateEntry(name, level).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return packed.ToArray();
    }
}
