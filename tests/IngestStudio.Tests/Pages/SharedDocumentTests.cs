using IngestStudio.Components.Develop;
using IngestStudio.Components.Shell;
using IngestStudio.Develop;

namespace IngestStudio.Tests.Pages;

public sealed class SharedDocumentTests
{
    [Fact]
    public void A_link_carries_name_text_and_chart_but_no_secret()
    {
        var cell = new Cell(CellLanguage.TSql, "SELECT N'京都 & #1' -- SECRET = 'hunter2'") { View = new(ShowsChart: true, "?chart=pie") };
        var link = SharedDocument.LinkTo("50% of <sales>", new Document(IsNotebook: false, [cell]))!.ToString();

        var (name, document) = SharedDocument.Read(PageAddress.Parse(link));

        Assert.Equal("50% of <sales>", name);
        Assert.Equal([cell with { Text = "SELECT N'京都 & #1' -- SECRET = '***'" }], document.Cells);
        Assert.Contains("incomplete", Assert.Throws<DevelopException>(() => SharedDocument.Read(PageAddress.Parse(link[..^9]))).Message);
    }

    [Fact]
    public void A_script_too_long_for_a_link_gets_none()
    {
        var noise = new string(new Random(1).GetItems<char>("abcdefghijklmnopqrstuvwxyz", 10_000));
        Assert.Null(SharedDocument.LinkTo("Long", Document.Script(CellLanguage.DuckDb, noise)));
    }
}
