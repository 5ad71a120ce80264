using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Formats.Tests.Repair;

public sealed class RepairTests : IDisposable
{
    private const string Mended = "2024-03-11|QX-512|12|7|La Spezia|";
    private static readonly ReadOptions Suggested = new() { Recipe = Recipe.Suggested };

    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData("2024-03-11QX-512,12,7,La Spezia,dry", "dry", Remedy.SplitFusedFields)]
    [InlineData("2024-03-11,QX-51212,7,La Spezia,dry", "dry", Remedy.SplitFusedFields)]
    [InlineData("2024-03-11,QX-512,12,7La Spezia,dry", "dry", Remedy.SplitFusedFields)]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia\"wet, but whole\"", "wet, but whole", Remedy.SplitFusedFields)]
    [InlineData("2024-03-11,QX-512,,12,7,La Spezia,dry", "dry", Remedy.RemoveEmptyField)]
    [InlineData(",2024-03-11,QX-512,12,7,La Spezia,", "∅", Remedy.RemoveEmptyField)]
    [InlineData("2024-03-11;QX-512;12;7;La Spezia;wet, torn", "wet, torn", Remedy.UseOtherDelimiter)]
    [InlineData("2024-03-11 QX-512 12 7 La Spezia left on the quay", "left on the quay", Remedy.UseOtherDelimiter)]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia,\"dry", "\"dry", Remedy.QuoteAsText)]
    [InlineData("2024-03-11,QX-512,\"12,7,La Spezia,dry", "dry", Remedy.QuoteAsText)]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia,\"a \"big\", wet box\"", "a \"big\", wet box", Remedy.QuoteAsText)]
    [InlineData("2024-03-11,QX-512,12\n,7,La Spezia,dry", "dry", Remedy.Rejoin)]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia,left\non the quay", "left\non the quay", Remedy.Rejoin)]
    public void The_suggested_repairs_mend_what_has_one_clear_reading(string row, string remark, Remedy remedy)
    {
        var table = Table.Of(Shipments.Around(row), Suggested);
        Assert.Equal((Mended + remark, 41), (table.Rows.ElementAt(20), table.Cells.Count));
        var repair = Assert.Single(table.Findings, finding => finding.Effect > FindingEffect.Noted);
        Assert.Equal((remedy, 22, row), (repair.Remedy, repair.Line, repair.RawText));
        Assert.NotEmpty(Table.Of(Shipments.Around(row)).Found(FindingEffect.Rejected));
    }

    [Theory]
    [InlineData("2024-03-11,QX-512,123,La Spezia,dry")]
    [InlineData("2024-03-11,QX-512,12,La Spezia,dry")]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia")]
    [InlineData("2024-03-11,QX-512,12,7,left on the quay")]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia,wet, torn")]
    [InlineData("2024-03-11,QX-512")]
    public void Data_is_never_invented(string row)
    {
        var table = Table.Of(Shipments.Around(row), Suggested);
        Assert.Equal((40, row),
            (table.Cells.Count, Assert.Single(table.Findings, finding => finding.Effect > FindingEffect.Noted).RawText));
    }

    [Theory]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia", "Pad with nulls", "∅")]
    [InlineData("2024-03-11,QX-512,12,7,La Spezia,wet, torn", "Merge the surplus fields into a column", "wet, torn")]
    [InlineData("2024-03-11,QX-512,12,7La Spezia,dry", "Split the fused fields", "dry")]
    public void The_first_offer_shows_what_taking_it_gives(string row, string title, string remark)
    {
        var (file, report) = Scan(Shipments.Around(row));
        var offer = new Remedies(report.Dataset, ReadOptions.Detect).For(report.Groups[0])[0];
        Assert.Equal((title, 1, row), (offer.Title, offer.Rows, offer.Examples[0].Before));
        Assert.Equal(Mended + remark.Replace("∅", ""), string.Join('|', offer.Examples[0].After[0]));
        Assert.Equal(Mended + remark, Table.Of(file, offer.Options).Rows.ElementAt(20));
    }

    [Fact]
    public void A_step_for_one_row_leaves_the_others_and_wins_over_a_general_one()
    {
        var (file, report) = Scan(Shipments.Around("2024-03-11,QX-512\n2024-03-12,QX-513,1,2,Cork\n2024-03-13,QX-514,1,2,Cork"));
        var (remedies, findings) = (new Remedies(report.Dataset, ReadOptions.Detect), report.Groups[0].Examples);
        var edit = remedies.For(findings[0]).Single(offer => offer.Input == RemedyInput.RawText).Step! with
        {
            Value = "2024-03-11,QX-512,12,7,La Spezia,typed",
        };
        var recipe = Recipe.Empty.With(new RepairStep(Remedy.Pad)).With(edit)
            .With(remedies.For(findings[2]).Single(offer => offer.Title == "Quarantine").Step!);

        var table = Table.Of(file, new ReadOptions { Recipe = recipe });
        Assert.Equal([Mended + "typed", "2024-03-12|QX-513|1|2|Cork|∅"], table.Rows.Skip(20).Take(2));
        Assert.Equal("too-few-fields@24", table.Found(FindingEffect.Rejected));
    }

    [Theory]
    [InlineData("Replace 'many' in crates", 42, "text")]
    [InlineData("Replace all odd values in crates", 42, "long")]
    [InlineData("Quarantine the rows with an odd crates", 40, "long")]
    public void Odd_values_can_be_replaced_or_quarantined(string title, int rows, string type)
    {
        var (file, report) = Scan(Shipments.Around("2024-03-11,QX-512,many,7,Cork,dry\n2024-03-11,QX-512,1O,7,Cork,dry"));
        var table = Table.Of(file, new Remedies(report.Dataset, ReadOptions.Detect).For(report.Groups[0])
            .Single(offer => offer.Title == title).Options);
        Assert.Equal((rows, type), (table.Cells.Count, table.Dataset.Schema[2].Type.ToString()));
        Assert.DoesNotContain(table.Cells, row => row[2] == "many");
    }

    [Theory]
    [InlineData("", ",", false, "C1")]
    [InlineData("", ",", true, "day")]
    [InlineData("day,code,crates,hour,port,remark,", ",", false, "day")]
    [InlineData(Shipments.Header, ",", false, "day")]
    public void A_file_that_lost_its_line_ends_is_refused_until_it_is_re_split(
        string start, string joint, bool hasNeighbour, string firstName)
    {
        if (hasNeighbour)
            _lake.Write("c/1.csv", Shipments.Header + string.Join('\n', Shipments.Rows(5)));
        var file = _lake.Write("c/2.csv", start + string.Join(joint, Shipments.Rows(30)));

        var refusal = Assert.Throws<ReadException>(() => Table.Of(file)).Finding;
        Assert.Equal((FindingKind.LostRowTerminators, 6), (refusal.Kind, refusal.Width));
        var offer = Assert.Single(new Remedies(FileDatasets.Open(file, ReadOptions.Detect), ReadOptions.Detect).For(refusal));
        var table = Table.Of(file, offer.Options);
        Assert.Equal((30, firstName), (offer.Rows, table.Dataset.Schema[0].Name));
        Assert.Equal(Table.Of(Shipments.Header + string.Join('\n', Shipments.Rows(30))).Rows, table.Rows);
    }

    [Theory]
    [InlineData("2024-03-{0:00}", 8, true)]
    [InlineData("2024-03-{0:00}", 28, true)]
    [InlineData("{0}", 28, false)]
    public void Rows_whose_line_ends_were_deleted_are_cut_only_before_a_key_of_fixed_length(string key, int count, bool canBeCut)
    {
        var rows = Enumerable.Range(1, count).Select(i => $"{string.Format(key, i)},Gent,{i * 1.25m},K-{i % 7},{i * 13}").ToList();
        if (canBeCut)
        {
            Assert.Equal(rows.Select(row => row.Replace(',', '|')), Table.Of(string.Concat(rows), Suggested).Rows);
        }
        else
        {
            Assert.Contains("Nothing tells where to cut",
                Assert.Throws<ReadException>(() => Table.Of(string.Concat(rows), Suggested)).Message);
        }
    }

    [Fact]
    public void A_repaired_copy_keeps_cell_text_and_sets_the_rest_aside()
    {
        var source = _lake.Write("in.txt", "Title\n\nid;price;note\n007;1,50;\"\"\n008;;2,00;a \"b\"\n=cmd()\n009;3,25;\n").GetFile();
        var outcome = new RepairedCopy(source, Suggested, _lake["out/in.csv"]).Write();

        Assert.Equal("id,price,note\r\n007,\"1,50\",\"\"\r\n008,\"2,00\",\"a \"\"b\"\"\"\r\n009,\"3,25\",\r\n",
            File.ReadAllText(_lake.PathOf("out/in.csv")));
        Assert.Equal((3, 1, 1, 2), (outcome.Rows, outcome.RowsRepaired, outcome.RowsRejected, outcome.LinesSkipped));
        Assert.Equal("in.txt,6,49,too-few-fields,The row has 1 field instead of 3.,\"'=cmd()\"",
            File.ReadAllLines(_lake.PathOf("out/in.rejects.csv"))[1]);
        Assert.Throws<Lake.LakeException>(() => new RepairedCopy(source, Suggested, _lake["out/in.csv"]).Write());
    }

    [Fact]
    public void A_copy_can_be_parquet()
    {
        new RepairedCopy(_lake.Write("in.csv", "id;price\n1;1,50\n2;;2,25\n3;4,00\n")
            .GetFile(), Suggested, _lake["out"])
        {
            Format = CopyFormat.Parquet,
        }.Write();
        var copy = Table.Of(_lake["out"]);
        Assert.Equal("parquet", copy.Dataset.Format);
        Assert.Equal(["1|1.50", "2|2.25", "3|4.00"], copy.Rows);
    }

    [Fact]
    public void Replacing_the_original_keeps_a_backup_and_needs_it_unchanged()
    {
        var file = _lake.Write("c/a.csv", "id;n\n1;2\n");
        var stale = file.GetFile();
        var outcome = new RepairedCopy(stale, Suggested, file).Write();
        Assert.Equal(("id,n\r\n1,2\r\n", "id;n\n1;2\n"),
            (File.ReadAllText(_lake.PathOf("c/a.csv")), File.ReadAllText(_lake.PathOf($"{outcome.Backup!.Path}"))));
        Assert.Single(Table.Of(_lake["c"]).Cells);

        Assert.Equal(Lake.LakeFault.Changed,
            Assert.Throws<Lake.LakeException>(() => new RepairedCopy(stale, Suggested, file).Write()).Fault);
    }

    [Fact]
    public void A_given_width_outlasts_the_suggested_repairs()
    {
        var file = _lake.Write("t.csv", string.Join(',', Enumerable.Range(1, 24)));
        var recipe = new Recipe { Steps = [new(Remedy.Resplit) { Width = 4 }, .. Recipe.Suggested.Steps] };
        Assert.Equal(4, FileDatasets.Open(file, new ReadOptions { Recipe = recipe }).Schema.Count);
    }

    private (Lake.LakeLocation File, FileReport Report) Scan(string text)
    {
        var file = _lake.Write("t.csv", text);
        return (file, FileReport.Scan(FileDatasets.Open(file, ReadOptions.Detect), new ScanOptions()));
    }
}
