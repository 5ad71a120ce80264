using IngestStudio.Access;
using IngestStudio.Develop;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Develop;

public sealed class DocumentTests : ServerTest
{
    [Fact]
    public async Task Drafts_and_saves_outlive_the_server_and_a_save_never_overwrites_a_newer_one()
    {
        var (first, second, third) = (Json("SELECT 1"), Json("SELECT 2"), Json("SELECT 3"));
        Guid id;
        await using (var before = await StartAsync())
        {
            var early = before.Get<DocumentLibrary>();
            id = early.Create("Report", Document.Script(CellLanguage.TSql, ""));
            early.Save(early.Get(id), first);
            early.KeepDraft(early.Get(id), second);
        }

        await using var studio = await StartAsync();
        var library = studio.Get<DocumentLibrary>();
        var open = library.Get(id);
        Assert.Equal((first, second), (open.Saved, open.Draft));
        library.Save(open, second);
        Assert.Contains("another window", Assert.Throws<DevelopException>(() => library.Save(open, third)).Message);

        var copy = library.Create("report", Document.Script(CellLanguage.TSql, ""));
        Assert.Equal(["Report", "report 2"], library.List().Select(entry => entry.Name));
        Assert.Throws<DevelopException>(() => library.Rename(library.Get(copy), "REPORT"));
        library.DiscardDraft(copy);
        library.DiscardDraft(id);
        Assert.Equal(id, Assert.Single(library.List()).Id);

        static string Json(string text) => Document.Script(CellLanguage.TSql, text).ToJson();
    }

    [Fact]
    public async Task Private_drafts_belong_to_one_sign_in_and_go_once_it_has_ended()
    {
        await using var studio = await StartAsync();
        var (drafts, first, second) = (studio.Get<PrivateDrafts>(), Guid.NewGuid(), Guid.NewGuid());
        var draft = DocumentLibrary.NewRecord("Mine", Document.Script(CellLanguage.TSql, "SELECT 1"), []);
        drafts.Keep(first, draft);
        Assert.Equal(draft.Draft, drafts.Find(first, draft.Id)?.Draft);
        Assert.Null(drafts.Find(second, draft.Id));

        studio.Get<Sessions>().End(first);
        drafts.Keep(second, draft);

        Assert.Empty(drafts.List(first));
        Assert.True(drafts.Discard(second, draft.Id));
        Assert.Empty(drafts.List(second));
    }

    [Fact]
    public async Task The_history_keeps_the_newest_runs_without_their_secrets()
    {
        await using var studio = await StartAsync();
        var history = studio.Get<QueryHistory>();
        for (var i = 0; i <= QueryHistory.MaxKept; i++)
            history.Add(new PastQuery(DateTimeOffset.UnixEpoch, CellLanguage.TSql, $"{i}", QueryState.Failed, TimeSpan.Zero));
        Assert.Equal(Enumerable.Range(1, QueryHistory.MaxKept).Reverse().Select(i => $"{i}"), history.List().Select(query => query.Text));

        history.Add(history.List()[0] with { Text = "FROM 'a/b?sv=1&sig=c2ln' WITH (CREDENTIAL = (SECRET='it''s'), FIRSTROW = 2)" });
        Assert.Equal("FROM 'a/b?sv=1&sig=***' WITH (CREDENTIAL = (SECRET='***'), FIRSTROW = 2)", history.List()[0].Text);
    }

    [Fact]
    public void The_stored_format_is_read_as_written_and_a_newer_one_is_refused()
    {
        var stored = """{"formatVersion":1,"isNotebook":true,"cells":[{"language":"duckDb","text":"FROM t","view":{"showsChart":true}}]}""";
        Assert.Equal([new Cell(CellLanguage.DuckDb, "FROM t") { View = new(ShowsChart: true) }], Document.Parse(stored, "n").Cells);
        Assert.Contains("newer", Assert.Throws<DevelopException>(() => Document.Parse("""{"formatVersion":2,"cells":0}""", "n")).Message);
    }

    [Fact]
    public void A_Synapse_notebook_is_imported_and_survives_an_export()
    {
        var read = JupyterFile.Read("""
            {"metadata": {"language_info": {"name": "python"}}, "cells": [
              {"cell_type": "markdown", "source": ["# Title\r\n", "text"]},
              {"cell_type": "code", "source": ["%%sql\r\n", "SELECT 1"], "outputs": [{"big": true}]},
              {"cell_type": "code", "source": "df.show()"},
              {"cell_type": "code", "source": "%%spark\nval a = 1"},
              {"cell_type": "code", "source": "SELECT 2", "metadata": {"microsoft": {"language": "sparksql"}}}]}
            """, "n.ipynb");
        Cell[] expected =
        [
            new(CellLanguage.Markdown, "# Title\ntext"), new(CellLanguage.DuckDb, "SELECT 1"),
            new(CellLanguage.Other, "df.show()") { OtherLanguage = "python" },
            new(CellLanguage.Other, "%%spark\nval a = 1") { OtherLanguage = "scala" }, new(CellLanguage.DuckDb, "SELECT 2"),
        ];
        Assert.Equal(expected, read.Cells);

        Cell[] cells = [.. expected, new(CellLanguage.TSql, "\n  SELECT TOP 1 'é'\n") { View = new(true, "?chart=pie&key=a") }];
        Assert.Equal(cells, JupyterFile.Read(JupyterFile.Write(new Document(true, cells)), "n").Cells);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[1]")]
    [InlineData("""{"worksheets": []}""")]
    [InlineData("""{"cells": [null]}""")]
    [InlineData("""{"cells": [{"cell_type": "code", "source": 5}]}""")]
    public void What_is_not_a_notebook_is_refused_by_name(string text) =>
        Assert.StartsWith("x.ipynb", Assert.Throws<DevelopException>(() => JupyterFile.Read(text, "x.ipynb")).Message);

    [Theory]
    [InlineData("**a** [b](https://example.com/)", """<strong>a</strong> <a href="https://example.com/" target="_blank">b</a>""")]
    [InlineData("<img src=x onerror=f()>", "&lt;img src=x onerror=f()&gt;")]
    [InlineData("[a](javascript:f()) [b](JaVa&#115;cript:f()) [c](data:text/html,x) [d](//example.com)", "a b c d")]
    [InlineData("[a][r]\n\n[r]: javascript:f()", "a")]
    [InlineData("<javascript:f()>", "javascript:f()")]
    [InlineData("![a](https://example.com/a.png)", """<a href="https://example.com/a.png" target="_blank">a</a>""")]
    [InlineData("[![a](javascript:f())](javascript:g()) *b*{onclick=f()}", "a <em>b</em>{onclick=f()}")]
    public void Markdown_runs_and_fetches_nothing(string markdown, string html) =>
        Assert.Equal($"<p>{html}</p>\n", SafeMarkdown.ToHtml(markdown));
}
