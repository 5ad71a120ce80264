using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.Folders;

public sealed class FolderTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Fact]
    public void Files_are_matched_by_name_and_folders_become_columns()
    {
        _lake.Write("c/year=2023/a.csv", "id,price\n1,5\n");
        _lake.Write("c/year=2023/b.csv", "id,price\n2,6\n");
        _lake.Write("c/year=2024/area=a%2Fb/c.csv", "PRICE;note;id\n7,25;late;3\n");
        _lake.Write("c/year=2024/d.csv", "4,8\n5,9\n");
        _lake.Write("c/_SUCCESS", "ok");
        _lake.Write("c/empty.csv", "");
        _lake.Write("c/.hidden/e.csv", "id\n9\n");

        var table = Table.Of(_lake["c"]);
        Assert.Equal("id long, price decimal(18,2), note text, year long, area text", table.Columns);
        Assert.Equal(["1|5.00|∅|2023|∅", "2|6.00|∅|2023|∅", "3|7.25|late|2024|a/b", "4|8.00|∅|2024|∅", "5|9.00|∅|2024|∅"], table.Rows);
        Assert.Equal("c/year=2024/area=a%2Fb/c.csv: Unlike the other files, this one also has 'note'.",
            table.Findings.Single(finding => finding.Kind == FindingKind.ColumnDrift).ToString());
    }

    [Fact]
    public void One_file_settles_the_date_order_of_the_others()
    {
        _lake.Write("c/1.csv", "id,day\n1,01/02/2024\n");
        _lake.Write("c/2.csv", "id,day\n2,13/02/2024\n");
        Assert.Equal(["1|2024-02-01", "2|2024-02-13"], Table.Of(_lake["c/*.csv"]).Rows);
    }

    [Fact]
    public void Text_in_one_file_keeps_the_text_of_all()
    {
        _lake.Write("c/1.csv", "id,code\n1,1.5\n2,2.25\n");
        _lake.Write("c/2.csv", "id,code\n3,A7\n");
        Assert.Equal(["1|1.5", "2|2.25", "3|A7"], Table.Of(_lake["c"]).Rows);
    }

    [Fact]
    public void The_others_decide_a_files_close_calls_and_side_files_are_not_data()
    {
        foreach (var (name,
            text) in new[] { ("1.csv", "name,town\nMill,Gent\n"), ("2.csv", "name,town\nDock,Cork\n"), ("3.csv", "Yard,Bern\n"),
            ("4.csv", "No data found\n"), ("README.md", "# Notes\nSee, above\n") })
        {
            _lake.Write($"c/{name}", text);
        }

        Assert.Equal(["Mill|Gent", "Dock|Cork", "Yard|Bern"], Table.Of(_lake["c"]).Rows);

        _lake.Write("x/1.xml", "<r><o id='1'><l n='1'/></o><o id='2'><l n='2'/></o></r>");
        _lake.Write("x/2.xml", "<r><o id='3'><l n='3'/><l n='4'/></o></r>");
        Assert.Equal(["1", "2", "3"], Table.Of(_lake["x"]).Cells.Select(row => row[0]));
        Assert.Equal("outside-rows@1", Table.Of(_lake["x/2.xml"]).Found(FindingEffect.Skipped));
    }

    [Fact]
    public void Health_shows_the_odd_files_and_only_them()
    {
        const string Usual = "id,day,price\n1,2024-01-01,2.50\n2,2024-01-02,3.50\n3,2024-01-03,4.50\n";
        string[] files =
        [
            Usual, Usual, Usual.Replace(".50", ""), Usual.Replace(',', ';'), Usual[13..], Usual.Replace("price", "cost"),
                Usual.Replace("4.50", "free"),
            "", Usual + "4,2024-01-04\n", Usual[13..].Replace('\n', ','),
        ];
        foreach (var (index, text) in files.Index())
            _lake.Write($"c/{index}.csv", text);

        var health = FolderHealth.Check(_lake["c"], ReadOptions.Detect, new ScanOptions());
        Assert.Equal(
            ["9.csv Unreadable", "7.csv Empty", "3.csv Dialect", "4.csv Header", "5.csv Columns", "6.csv Types", "8.csv MalformedRows",
                "0.csv ", "1.csv ", "2.csv "],
            health.Files.Select(file => $"{file.File.Entry.Path.Name} {string.Join(' ', file.Oddities.Select(oddity => oddity.Kind))}"));
    }
}
