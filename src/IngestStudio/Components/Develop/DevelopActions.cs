using IngestStudio.Components.Shell;
using IngestStudio.Develop;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using Microsoft.AspNetCore.Components.Forms;
using MudBlazor;

namespace IngestStudio.Components.Develop;

/// <summary>The ways to start a script or a notebook. Each opens an unsaved one in a new tab, or says why it cannot.</summary>
internal sealed class DevelopActions(
    DocumentDesk library, ScriptTemplates templates, Warehouse catalog, Workspace workspace, ISnackbar snackbar)
{
    private const string ScriptName = "SQL script";

    private Guid? _toRun;

    /// <summary>Raised when SQL has run in this window, which may have changed the catalog.</summary>
    public event Action? Ran;

    public void AnnounceRun() => Ran?.Invoke();

    public Task NewScriptAsync(CellLanguage dialect = CellLanguage.TSql, string text = "") =>
        OpenAsync(ScriptName, () => Document.Script(dialect, text));

    public Task NewNotebookAsync() => OpenAsync("Notebook", () => new Document(IsNotebook: true, [new Cell(CellLanguage.DuckDb, "")]));

    public Task GenerateAsync(LakeEntry entry, ReadOptions? chosen, Template template) => OpenAsync(
        template switch
        {
            Template.SelectTop => $"Select {entry.Path.Name}",
            Template.ExternalTable => $"External {entry.Path.Name}",
            Template.BulkLoad => $"Load {entry.Path.Name}",
            _ => $"Explore {entry.Path.Name}",
        },
        () => templates.For(entry, chosen ?? ReadOptions.Detect, template));

    /// <summary>Selects the first rows, and runs that at once.</summary>
    public Task QueryAsync(LakeEntry entry, ReadOptions chosen) =>
        OpenAsync($"Select {entry.Path.Name}", () => templates.For(entry, chosen, Template.SelectTop), runs: true);

    /// <summary>True once, for a script that was opened to be run. This is no part of its URL, so that no link can run SQL.</summary>
    public bool TakeRunOf(Guid document)
    {
        if (_toRun != document)
            return false;
        _toRun = null;
        return true;
    }

    public Task GenerateAsync(TableName name, bool asNotebook) => OpenAsync($"{(asNotebook ? "Explore" : "Select")} {name}", () =>
    {
        var select = ScriptTemplates.Select(catalog.Get(name), 100, asNotebook ? CellLanguage.DuckDb : CellLanguage.TSql);
        return asNotebook ? ScriptTemplates.Notebook($"{name}", select) : new Document(IsNotebook: false, [select]);
    });

    public async Task ImportAsync(IBrowserFile file)
    {
        var isScript = file.Name.EndsWith(".sql", StringComparison.OrdinalIgnoreCase);
        var limit = isScript ? Document.MaxCellLength : JupyterFile.MaxBytes;
        if (file.Size > limit)
        {
            snackbar.Add($"{file.Name} is too large to import. The limit is {Display.Size(limit)}.", Severity.Error);
            return;
        }

        using var bytes = new MemoryStream();
        await using (var upload = file.OpenReadStream(limit))
            await upload.CopyToAsync(bytes);
        var text = ImportedText.Decode(bytes.ToArray());
        await OpenAsync(
            Path.GetFileNameWithoutExtension(file.Name),
            () => isScript ? Document.Script(CellLanguage.TSql, text.ReplaceLineEndings("\n")) : JupyterFile.Read(text, file.Name));
    }

    public async Task OpenAsync(string name, Func<Document> make, bool runs = false)
    {
        try
        {
            var id = await Task.Run(() => library.Create(name, make()));
            _toRun = runs ? id : null;
            workspace.Open(DevelopHub.To(id));
        }
        catch (StudioException error)
        {
            snackbar.Add(error.Message, Severity.Error);
        }
    }
}
