using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Formats.Tests.Delimited;

/// <summary>Files that were made to be looked at: totals, sections and several tables.</summary>
public sealed class ReportTests
{
    private const string Sales = "region,part,units,amount\nNorth,Bolt,3,10.50\nSouth,Nut,4,2.25\nEast,Bolt,5,7.00\n";
    private const string Notes = "id,units,note\n1,2,left at the door\n2,3,call before noon\n3,4,ask for the manager\n";

    [Theory]
    [InlineData(Sales + ",,12,19.75\n", 3, "footer@5")]
    [InlineData(Sales + "Total,All,12,19.75\n", 3, "footer@5")]
    [InlineData(Sales + "Gesamtergebnis,,12,6.58\n\nSource: ledger\n", 3, "footer@5 empty-line@6 footer@7")]
    [InlineData(Sales + "Total,,12,19.75\nAverage,,4,6.58\n", 3, "footer@5 footer@6")]
    [InlineData("town;rent\nGent;1.000,50 €\nCork;2,25 €\nSumme;1.002,75 €\n", 2, "footer@4")]
    [InlineData(Sales + "East Total,,5,7.00\nWest,Pin,1,1.00\n,,13,20.75\n", 4, "subtotal@5 footer@7")]
    [InlineData(Sales + "Sub total,,12,19.75\nWest,Pin,1,1.00\n", 4, "subtotal@5")]
    [InlineData(Sales + "Total sales,,12,19.75\n", 3, "footer@5")]
    [InlineData("answer,share\nYes,60\nNo,40\nGrand Total:,100\n", 2, "footer@4")]
    [InlineData("day,n\n2024-01-01,1\nTOTAL,1\n2024-02-01,2\n", 2, "subtotal@3")]
    [InlineData(Sales + ",,12,4.00\n", 4, "")]
    [InlineData("name,flag\nMill,0\nDock,1\nYard,0\n,1\n", 4, "")]
    [InlineData(Sales + "Total,Oil,9,4.00\n", 4, "")]
    [InlineData(Sales + "West,Pin,12,19.75\n", 4, "")]
    [InlineData(Sales + "\nSource Labs,Pin,1,1.00\n", 4, "empty-line@5")]
    [InlineData(Sales + ",,,\nReturns,,,\n" + Sales, 6, "empty-line@5 title@6 repeated-header@7")]
    [InlineData(Sales + "\nReturns\n\n" + Sales, 6, "empty-line@5 title@6 empty-line@7 repeated-header@8")]
    [InlineData(Notes + "Data as of March\n", 3, "footer@5")]
    [InlineData("name,score\nAnn,1\nBob,2\n\nMax,7\n", 3, "empty-line@4")]
    [InlineData("sex,age,n,flag\nMale,young,4,e\nTotal,young,9,\nMale,old,5,\nFemale,old,7,\nTotal,old,12,\n", 5, "")]
    [InlineData(Notes + "Returns,,\n" + Notes, 6, "title@5 repeated-header@6")]
    [InlineData(Sales + "\nShops\nshop,owner,staff,rent\nMill,Co-op,2,100.00\n", 3, "empty-line@5 second-table@6")]
    public void Totals_and_titles_are_told_from_rows_wherever_a_slice_starts(string text, int rows, string skipped)
    {
        using var lake = new TempLake();
        var file = lake.Write("report.csv", text);
        foreach (var sliceBytes in new[] { 9, 40, 4000 })
        {
            var table = Table.Of(file, sliceBytes: sliceBytes);
            Assert.Equal((rows, skipped, ""), (table.Cells.Count, table.Found(FindingEffect.Skipped), table.Found(FindingEffect.Rejected)));
        }
    }

    [Theory]
    [InlineData("name,n\nAnn,1\nBob,2\n,3\n")]
    [InlineData("name,a,b,c\nAnn,1,0,4\nBob,0,1,2\nCy,1,1,1\n,2,2,7\n")]
    [InlineData("memo,amount\nRent,50.00\nFood,50.00\n,100.00\n")]
    [InlineData("answer,count\nYes,10\nNo,5\nNot at all,15\n")]
    [InlineData("id,note\n1,left at the door\n2,call first\n3,all fine\n")]
    [InlineData("dish,units,price\nRice,1,2.50\nSoup,1,4.20\nDim sum,2,6.99\n")]
    [InlineData("company,rank,staff\nShell,1,9000\nBP,2,7000\nTotal,3,10000\n")]
    [InlineData("company,country,staff\nShell,NL,9000\nTotal,,10000\nBP,UK,7000\n")]
    [InlineData("test,unit,value\nWeight,kg,70\nCholesterol total,,5.2\nHeight,cm,180\n")]
    [InlineData("measure,value\nfirst,1\n\ncount,9\nmean,5\nmax,9\n")]
    [InlineData("day,heat,wind\n2024-01-01,3,4\n2024-01-02,3,5\n\nundated,cold,calm\n2024-01-04,1,2\n2024-01-05,1,2\n")]
    [InlineData("john85,Gent\nk9lover,Cork\nx9y,Oslo\n", 0)]
    public void Rows_that_resemble_totals_or_headers_by_chance_are_data(string text, int headerRows = 1) =>
        Assert.Equal(text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length - headerRows, Table.Of(text).Cells.Count);

    [Fact]
    public void The_lines_of_a_second_table_are_counted()
    {
        var finding = Table.Of(Sales + "\nshop,staff\nMill,1\nDock,2\nYard,3\n").Findings[^1];

        Assert.Equal(4, finding.Rows);
        Assert.Contains("the 4 lines from here on are not read", finding.Message);
    }

    [Fact]
    public void A_line_that_may_be_another_header_is_read_and_reported()
    {
        var table = Table.Of(Sales + "shop,owner,staff,rent\nMill,Co-op,2,100.00\n");

        Assert.Equal((5, "second-table@5"), (table.Cells.Count, table.Found(FindingEffect.Noted)));
    }

    [Fact]
    public void The_tail_of_a_split_last_row_is_kept()
    {
        var text = $"{Notes}4,5,leave it with\nthe neighbour\n";

        Assert.Equal("too-few-fields@6", Table.Of(text).Found(FindingEffect.Rejected));
        Assert.Equal("4|5|leave it with\nthe neighbour", Table.Of(text, new ReadOptions { Recipe = Recipe.Suggested }).Rows.Last());
    }

    [Fact]
    public void Rows_that_all_lack_a_field_are_not_joined_in_pairs() => Assert.Equal(
        "too-few-fields@2 too-few-fields@3",
        Table.Of("id,units,note\n1,2\n3,4\n", new ReadOptions { Recipe = Recipe.Suggested }).Found(FindingEffect.Rejected));

    [Fact]
    public void A_lone_point_beside_decimal_commas_is_reported()
    {
        var table = Table.Of("units,price\n1.500,\"2,5\"\n3,\"7,25\"\n");

        Assert.Equal(("1.500|2.50", "ambiguous-number@0"), (table.Rows.First(), table.Found(FindingEffect.Noted)));
    }

    [Fact]
    public void Spreadsheet_errors_in_text_are_null_markers() =>
        Assert.Equal("null-markers@0", Table.Of("id,share\n1,0.5\n2,#DIV/0!\n3,#VALUE!\n").Found(FindingEffect.Noted));

    [Fact]
    public void A_repaired_copy_keeps_the_nulls_of_a_file_that_quotes_everything()
    {
        using var lake = new TempLake();
        var source = lake.Write("quoted.csv", "\"n\",\"note\"\n\"1\",\"\"\n\"2\",\"x\"\n");

        new RepairedCopy(source.GetFile(), ReadOptions.Detect, lake["copy.csv"]).Write();

        Assert.Equal(["1|∅", "2|x"], Table.Of(lake["copy.csv"]).Rows);
    }
}
