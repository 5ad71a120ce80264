using System.IO.Compression;
using System.Text;
using IngestStudio.Develop;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Develop;

/// <summary>Every generated script is run, twice over, and must give the rows that the data holds.</summary>
public sealed class ScriptTemplateTests : ServerTest
{
    private const string Plain = "id,city\n1,Oslo\n2,Zürich\n";

    private static readonly string[] Cities = ["1|Oslo", "2|Zürich"];

    [Theory]
    [InlineData("raw/a.csv", Plain, "utf-8", true)]
    [InlineData("raw/it's [odd] 100%41.csv", "select;the ] \"city\"\r\n1;\"Oslo\"\r\n2;\"Zürich\"\r\n", "utf-8", true)]
    [InlineData("raw/2025 a.tsv", "id\tcity\n1\tOslo\n2\tZürich\n", "utf-16", true)]
    [InlineData("raw/order.txt", "1|Oslo\n2|Zürich\n", "utf-8", true)]
    [InlineData("raw/a.txt", "id\u0001city\n1\u0001Oslo\n2\u0001Zürich\n", "utf-8", true)]
    [InlineData("raw/title.csv", "Cities of the year\n\nid,city\n1,Oslo\n2,Zürich\n", "utf-8", true)]
    [InlineData("raw/latin.csv", Plain, "latin1", true)]
    [InlineData("raw/footer.csv", Plain + "3,a,b,c\n", "utf-8", false)]
    [InlineData("raw/it's.json", """[{"id":1,"city":"Oslo"},{"id":2,"city":"Zürich"}]""", "utf-8", false)]
    public async Task Text_files(string path, string text, string encoding, bool isTSql)
    {
        var bytes = Encoding.GetEncoding(encoding);
        Lake.Write(path, [.. encoding == "utf-16" ? bytes.GetPreamble() : [], .. bytes.GetBytes(text)]);
        await AssertAllRunAsync(path, Cities, isTSql);
    }

    [Fact]
    public async Task Chosen_marks()
    {
        Lake.Write("raw/counts.txt", "20250301.7,20250302.9,");
        await AssertAllRunAsync("raw/counts.txt", ["20250301|7", "20250302|9"], true, new() { Delimiter = ".", RowTerminator = "," });
    }

    [Fact]
    public async Task Spellings_that_TSql_cannot_convert_stay_text()
    {
        Lake.Write("raw/a.csv", "day;iso;amount;n\n31.12.2025;2025-12-31;1,50;2.25\n30.12.2025;2025-12-30;2,75;3.50\n");
        await using var studio = await StartAsync();
        var script = Generate(studio, "raw/a.csv", Template.BulkLoad);
        Assert.Contains("iso date", script.Text);
        using var output = await studio.RunAsync(script.Text, script.Language);
        Assert.Equal(["31.12.2025|2025-12-31|1,50|2.25", "30.12.2025|2025-12-30|2,75|3.50"], await output.LinesAsync());
    }

    [Fact]
    public async Task The_script_for_an_unreadable_file_names_it_for_the_doctor()
    {
        Lake.Write("raw/a.csv", string.Concat(Enumerable.Range(0, 9000).Select(i => $"{i},Oslo,2025-03-01,")));
        await using var studio = await StartAsync();
        var script = Generate(studio, "raw/a.csv", Template.SelectTop);
        using var output = await studio.RunAsync(script.Text, script.Language);
        Assert.Equal("raw/a.csv", output.Error?.File);
    }

    [Fact]
    public async Task A_compressed_file()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(Plain));
        Lake.Write("raw/a.csv.gz", packed.ToArray());
        await AssertAllRunAsync("raw/a.csv.gz", Cities, true);
    }

    [Theory]
    [InlineData("raw/days/sub/b.csv", "id,city\n2,Zürich\n", true)]
    [InlineData("raw/days/b.csv", "id;city\n2;Zürich\n", false)]
    public async Task Folders(string second, string text, bool isTSql)
    {
        Lake.Write("raw/days/a.csv", "id,city\n1,Oslo\n");
        Lake.Write(second, text);
        await AssertAllRunAsync("raw/days", Cities, isTSql);
    }

    [Fact]
    public async Task A_table_and_its_Parquet_file()
    {
        Lake.Write("raw/a.csv", Plain);
        new LoadJob(new() { Source = "raw/a.csv", Target = "raw/my table" }, Lake.Resolver).Run(TestContext.Current.CancellationToken);
        Lake.Write("raw/p/a.parquet", File.ReadAllBytes(Directory.GetFiles(Lake.PathOf("raw/my table"), "*.parquet")[0]));
        Lake.Write("raw/q/year=2025/a.parquet", File.ReadAllBytes(Lake.PathOf("raw/p/a.parquet")));
        foreach (var path in new[] { "raw/my table", "raw/p/a.parquet", "raw/p" })
            await AssertAllRunAsync(path, Cities, true);
        await AssertAllRunAsync("raw/q", [.. Cities.Select(city => $"{city}|2025")], false);
    }

    private Cell Generate(TestStudio studio, string path, Template template, ReadOptions? chosen = null) =>
        studio.Get<ScriptTemplates>().For(Lake[path].Find()!, chosen ?? ReadOptions.Detect, template, studio.Patience).Cells[^1];

    private async Task AssertAllRunAsync(string path, string[] expected, bool isTSql, ReadOptions? chosen = null)
    {
        await using var studio = await StartAsync();
        foreach (var template in Enum.GetValues<Template>().Append(Template.ExternalTable))
        {
            var script = Generate(studio, path, template, chosen);
            using var output = await studio.RunAsync(script.Text, script.Language);
            Assert.True(output.Error is null, $"{output.Error}\n{script.Text}");
            Assert.Equal(expected, (await output.LinesAsync()).Order(StringComparer.Ordinal));
        }

        Assert.Equal(isTSql, Generate(studio, path, Template.SelectTop, chosen).Language == CellLanguage.TSql);
    }
}
