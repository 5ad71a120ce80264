using IngestStudio.Access;
using IngestStudio.Components.Common;
using IngestStudio.Components.Shell;
using IngestStudio.Develop;
using IngestStudio.Lake;
using IngestStudio.Query.Syntax;
using IngestStudio.State;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using MudBlazor;

namespace IngestStudio.Components.Develop;

/// <summary>What the tabs of scripts and notebooks share: the draft, saving, and a SQL session.</summary>
public abstract class DocumentPage : ComponentBase, IAsyncDisposable
{
    private Task _storing = Task.CompletedTask;
    private bool _isClosed;
    private bool _isStopped;

    [Parameter]
    public Guid Id { get; set; }

    internal DocumentRecord? Record { get; private set; }

    internal bool IsUnsaved => Tab.IsUnsaved;

    internal bool IsRunning { get; private set; }

    internal ScriptRunner Runner { get; private set; } = null!;

    private protected List<CellState> Cells { get; } = [];

    private protected ScriptModule Script { get; private set; } = null!;

    [Inject]
    private protected IDialogService Dialogs { get; set; } = null!;

    [CascadingParameter]
    private WorkTab Tab { get; set; } = null!;

    [Inject]
    private IServiceProvider Services { get; set; } = null!;

    [Inject]
    private DocumentLibrary Library { get; set; } = null!;

    [Inject]
    private DocumentDesk Desk { get; set; } = null!;

    [Inject]
    private Visitor Visitor { get; set; } = null!;

    [Inject]
    private QueryHistory History { get; set; } = null!;

    [Inject]
    private DevelopActions Actions { get; set; } = null!;

    [Inject]
    private Workspace Workspace { get; set; } = null!;

    [Inject]
    private ISnackbar Snackbar { get; set; } = null!;

    private Document Current => new(Record!.IsNotebook, [.. Cells.Select(state => state.Cell)]);

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        (_isClosed, _isStopped, Tab.MayClose, Tab.Share) = (true, true, null, null);
        Runner.Dispose();
        Cells.ForEach(state => state.Show(null));
        return Script.DisposeAsync();
    }

    internal async Task<bool> SaveAsync()
    {
        if (!await ReadEditorsAsync())
            return false;
        var json = Current.ToJson();
        var isSaved = await StoreAsync(() =>
        {
            Library.Save(Record!, json);
            Record!.Saved = json;
        });
        Describe();
        if (isSaved)
            TellOfSecrets("It is stored as typed, and everyone who uses this studio can read it.");
        return isSaved;
    }

    internal Task RenameAsync() => new Prompt("Rename", "Name", "Rename", async name =>
    {
        await Task.Run(() => Library.Rename(Record!, name.Trim()));
        Record!.Name = name.Trim();
        Describe();
    })
    { Initial = Record!.Name }.ShowAsync(Dialogs);

    internal async Task DuplicateAsync()
    {
        if (await ReadEditorsAsync() && Current is var copy)
            await Actions.OpenAsync(Record!.Name, () => copy);
    }

    internal async Task DownloadAsync()
    {
        if (!await ReadEditorsAsync())
            return;
        var (extension, text) = Record!.IsNotebook ? ("ipynb", JupyterFile.Write(Current)) : ("sql", Cells[0].Cell.Text);
        await Script.CallAsync("download", $"{Record.Name}.{extension}", text);
        TellOfSecrets("The exported file has it as typed.");
    }

    internal async Task DeleteAsync()
    {
        if (await ConfirmDialog.AskAsync(Dialogs, $"Delete {Record!.Name}?", "It will be deleted for good.", "Delete")
            && await LeaveAsync(() => Library.Delete(Id)))
        {
            Workspace.Close(tab => tab == Tab);
        }
    }

    internal void Cancel()
    {
        _isStopped = true;
        Runner.Cancel();
    }

    protected override async Task OnInitializedAsync()
    {
        (Runner, Script) = (ScriptRunner.Create(Services), new ScriptModule(Services.GetRequiredService<IJSRuntime>(), "editor/page.js"));
        var record = await Task.Run(() => Desk.Get(Id));
        Cells.AddRange(Document.Parse(record.Draft ?? record.Saved ?? "", record.Name).Cells.Select(cell => new CellState(cell)));
        if (record.Saved is null && Cells is [var only])
            only.WantsFocus = true;
        (Record, Tab.MayClose, Tab.Share) = (record, MayCloseAsync, ShareAsync);
        Describe();
        if (Actions.TakeRunOf(Id))
            await RunAsync([.. Cells], mayUseSelection: false);
    }

    /// <summary>Call after any edit. The draft is what a reload brings back.</summary>
    private protected Task KeepDraftAsync()
    {
        var json = Current.ToJson();
        Describe();
        return _isClosed ? Task.CompletedTask : StoreAsync(() => Desk.KeepDraft(Record!, json));
    }

    private protected Task ChangeAsync(CellState state, Cell changed)
    {
        state.Cell = changed;
        return KeepDraftAsync();
    }

    /// <summary>Runs cells in order, up to the first that fails.</summary>
    /// <param name="mayUseSelection">Whether a selection in a cell's editor is all that runs of it.</param>
    private protected async Task RunAsync(IReadOnlyList<CellState> cells, bool mayUseSelection)
    {
        if (IsRunning)
            return;
        (IsRunning, _isStopped) = (true, false);
        foreach (var state in cells)
            state.IsQueued = true;
        try
        {
            foreach (var state in cells.Where(Cells.Contains))
            {
                if (!await RunCellAsync(state, mayUseSelection))
                    break;
            }
        }
        finally
        {
            IsRunning = false;
            Cells.ForEach(state => state.IsQueued = false);
            Actions.AnnounceRun();
        }
    }

    private async Task<bool> RunCellAsync(CellState state, bool mayUseSelection)
    {
        var read = state.Editor is { } editor ? await editor.ReadAsync() : new EditorText();
        var isPart = mayUseSelection && !string.IsNullOrWhiteSpace(read.Selection);
        var (text, dialect, started) = (isPart ? read.Selection : state.Cell.Text, state.Cell.Language, DateTimeOffset.UtcNow);
        state.IsQueued = false;
        if (_isStopped || read.IsTooLong)
            return false;
        if (!state.Cell.IsSql || string.IsNullOrWhiteSpace(text))
            return true;
        var output = new QueryOutput { Start = isPart ? (read.Line, read.Column) : (1, 1) };
        state.Show(output);
        await Runner.RunAsync(text, dialect, output, StateHasChanged);
        await StoreAsync(() => History.Add(new PastQuery(started, dialect, text, output.State, output.Elapsed)));
        return output.State == QueryState.Succeeded;
    }

    /// <summary>Nobody else may see a draft, or it may be gone by then, so its link carries the text.</summary>
    private async Task<PageAddress?> ShareAsync()
    {
        if (!await ReadEditorsAsync())
            return null;
        var link = IsUnsaved ? SharedDocument.LinkTo(Record!.Name, Current) : DevelopHub.To(Id);
        if (link is null)
            Snackbar.Add($"{Record!.Name} is too long to travel in a link. Save it first, or export it.", Severity.Warning);
        return link;
    }

    private void TellOfSecrets(string consequence)
    {
        if (Cells.Exists(state => SqlSecrets.AreIn(state.Cell.Text)))
        {
            Snackbar.Add(
                $"{Record!.Name} holds a secret or a SAS signature. {consequence} SQL here ignores it, so *** can take its place.",
                Severity.Warning);
        }
    }

    private void Describe()
    {
        Workspace.Describe(Tab, Record!.Name, isUnsaved: Current.ToJson() != Record.Saved);
        StateHasChanged();
    }

    private async Task<bool> ReadEditorsAsync() =>
        !(await Task.WhenAll(Cells.Select(state => state.Editor?.ReadAsync()).OfType<Task<EditorText>>())).Any(read => read.IsTooLong);

    private async Task<bool> MayCloseAsync()
    {
        var isWhole = await ReadEditorsAsync();
        if (IsRunning && !await ConfirmDialog.AskAsync(Dialogs, "Cancel the run?", $"{Record!.Name} is still running.", "Cancel and close"))
            return false;
        if (isWhole && !IsUnsaved)
            return true;
        var isBlank = isWhole && Record!.Saved is null && Cells.All(state => string.IsNullOrWhiteSpace(state.Cell.Text));
        var saves = isBlank ? false
            : !Visitor.Has(Role.Engineer) ? await ConfirmDialog.AskAsync(
                Dialogs, "Discard your changes?", $"Saving {Record!.Name} needs the Engineer role, but you can export it.", "Discard")
                ? false : (bool?)null
            : await Dialogs.ShowMessageBoxAsync("Save your changes?", $"{Record!.Name} has unsaved changes.", "Save", "Discard", "Cancel");
        return saves switch { true => await SaveAsync(), false => await LeaveAsync(() => Desk.DiscardDraft(Id)), null => false };
    }

    /// <summary>No draft may follow the last change, or it would bring back what was just removed.</summary>
    private async Task<bool> LeaveAsync(Action last)
    {
        _isClosed = true;
        return _isClosed = await StoreAsync(last);
    }

    /// <summary>In the order asked, so that an older draft never lands on a newer one.</summary>
    private Task<bool> StoreAsync(Action change)
    {
        var stored = AfterAsync(_storing);
        _storing = stored;
        return stored;

        async Task<bool> AfterAsync(Task before)
        {
            await before;
            try
            {
                await Task.Run(change);
                return true;
            }
            catch (StudioException error)
            {
                Snackbar.Add(error.Message, Severity.Error);
                return false;
            }
        }
    }
}
