using System.Text;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Tests.Delimited;

public sealed class PreviewTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Fact]
    public void Malformed_rows_stand_in_their_place()
    {
        var preview = Preview.Read(Open("id,town\n1,Åre\n2,Gent,x\n\n3,Brno\n4\n"));
        Assert.Equal([(0, 2, null), (-1, 3, "2,Gent,x"), (1, 5, null), (-1, 6, "4")],
            preview.Rows.Select(row => (row.Row, row.Line, row.Finding?.RawText)));
        Assert.True(preview.IsComplete);
    }

    [Theory]
    [InlineData("17,Gent,2.50\n", false)]
    [InlineData("17,Gent,2.50,", false)]
    [InlineData("17,Gent,2.50,", true)]
    [InlineData("xxxxxxxxxxxxx", false)]
    [InlineData("17,\"Gent,2.50\n17\n", true)]
    [InlineData("\n", false)]
    public void The_start_of_a_ten_gigabyte_file_costs_at_most_two_mebibytes(string repeated, bool repairs)
    {
        _lake.Write("big.csv", new StringBuilder().Insert(0, repeated, (4 << 20) / repeated.Length).ToString());
        using (var sparse = File.OpenWrite(_lake.PathOf("big.csv")))
            sparse.SetLength(10L << 30);
        var store = new ByteCountingStore(_lake.Store);

        var dataset = FileDatasets.Open(
            new LakeLocation(store, LakePath.Parse("big.csv")), new ReadOptions { Recipe = repairs ? Recipe.Suggested : null });
        var error = Record.Exception(() => Assert.False(Preview.Read(dataset).IsComplete));

        Assert.Equal(repeated.EndsWith(',') && !repairs ? FindingKind.LostRowTerminators : null, error is null
            ? (FindingKind?)null : Assert.IsType<ReadException>(error).Finding.Kind);
        Assert.InRange(store.BytesRead, 1, 2 << 20);
    }

    [Fact]
    public void A_megabyte_cell_is_previewed()
    {
        var cell = new string('x', 1 << 20);
        Assert.Equal(cell, Preview.Read(Open($"id,text\n1,\"{cell}\"\n2,b\n")).Batch.GetText(0, 1));
    }

    [Fact]
    public void A_report_counts_every_finding_and_leads_to_each()
    {
        var lines = Enumerable.Range(0, 120_000)
            .Select(i => i % 100 == 99 ? $"{i},Gent" : i == 70_000 ? $"{i},Gent,lots" : $"{i},\"Gent\nOost\",{i % 9}");
        var report = FileReport.Scan(Open("id,town,qty\n" + string.Join('\n', lines) + "\n"), new ScanOptions { SliceBytes = 100_000 });

        Assert.Equal([(FindingKind.TooFewFields, 1200, FileReport.MostExamples), (FindingKind.WrongType, 1, 1)],
            report.Groups.Select(group => (group.Kind, group.Count, group.Examples.Count)));
        var odd = report.Groups[1].Examples[0];
        Assert.Equal((2 + (70_000 * 2) - 700, "'lots' is not a number, so column 'qty' is read as text."), (odd.Line, odd.Message));
        var around = Preview.At(report.Dataset, odd);
        Assert.Equal((odd.Line, "lots"), (around.Rows[5].Line, around.Batch.GetText(around.Rows[5].Row, 2)));
    }

    [Fact]
    public void Past_the_limits_a_file_is_refused_with_a_way_out()
    {
        var wide = FileReport.Scan(Open(string.Join(',', Enumerable.Repeat("7", 20_000))), new ScanOptions());
        Assert.Equal(FindingKind.TooManyColumns, wide.Fatal?.Kind);
        Assert.Equal(RemedyInput.Width, Assert.Single(new Remedies(wide.Dataset, ReadOptions.Detect).For(wide.Fatal!)).Input);

        var tooLong = FileReport.Scan(Open("id,text\n1,a\n2," + new string('x', 17 << 20) + "\n"), new ScanOptions());
        Assert.Equal((FindingKind.RowTooLarge, 3, 12), (tooLong.Fatal?.Kind, tooLong.Fatal?.Line, tooLong.Fatal?.ByteOffset));
    }

    private Dataset Open(string text) => FileDatasets.Open(_lake.Write($"{Guid.NewGuid()}/t.csv", text), ReadOptions.Detect);
}
