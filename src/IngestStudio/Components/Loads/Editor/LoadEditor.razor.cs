using IngestStudio.Components.Common;
using IngestStudio.Components.Monitor;
using IngestStudio.Components.Shell;
using IngestStudio.Databases;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.SavedLoads;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Loads.Editor;

/// <summary>Edits a saved load beside a live view of its output.</summary>
public sealed partial class LoadEditor : IDisposable
{
    internal const string NewTitle = "New load";
    internal const string SectionKey = "section";

    private const int MostWarnings = 2;
    private const string Output = "Output";
    private const string DryRun = "Check";
    private const string Code = "Code";

    private static readonly TimeSpan TypingPause = TimeSpan.FromMilliseconds(250);
    private static readonly string[] Panes = [Output, DryRun, Code];
    private static readonly SavedLoad Blank = new() { Name = "", Load = new() { Source = "", Target = "", Mode = WriteMode.Overwrite } };

    private static readonly Section[] Sections =
    [
        new("Source", typeof(SourceSection)), new("Schema", typeof(SchemaSection)), new("Steps", typeof(StepsSection)),
        new("Bad rows", typeof(BadRowsSection)), new("Write", typeof(WriteSection)),
        new("Stream", typeof(StreamSection), load => load.IsStream || !DatabaseAddress.Is(load.Source)),
        new("Windows", typeof(WindowSection), load => load.IsStream || load.Stream is not null),
        new("Schedule", typeof(RunSection)),
    ];

    private readonly LatestWork<LoadDraft> _draft = new();
    private LatestWork<LoadResult> _dryRun = new();
    private LoadJob? _dryJob;
    private SavedLoad _load = Blank;
    private SavedLoad? _saved;
    private SavedLoad? _lastGiven;
    private Section _section = Sections[0];
    private string? _pane = Output;
    private string? _refusal;
    private bool _isOpen;
    private bool _isSaving;

    /// <summary>Whether a reload would bring back every edit.</summary>
    private bool _isKept = true;

    /// <summary>Null for a new load.</summary>
    [Parameter]
    public SavedLoad? Stored { get; set; }

    /// <summary>The source that a new load starts with.</summary>
    [Parameter]
    public string? FirstSource { get; set; }

    [CascadingParameter]
    private WorkTab Tab { get; set; } = null!;

    [Inject]
    private Workspace Workspace { get; set; } = null!;

    [Inject]
    private StudioLake Lake { get; set; } = null!;

    [Inject]
    private ReadRules Rules { get; set; } = null!;

    [Inject]
    private SavedLoadBook Book { get; set; } = null!;

    [Inject]
    private LoadStarter Starter { get; set; } = null!;

    [Inject]
    private LoadDrafts Drafts { get; set; } = null!;

    [Inject]
    private ISnackbar Snackbar { get; set; } = null!;

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    private LoadDraft Draft => _draft.Value ?? new();

    private bool HasSource => _load.Load.Source.Length > 0;

    private bool IsUnsaved => Differ(_load, _saved ?? Blank);

    private string RunLabel => _load.Load.Watch ? IsUnsaved ? "Save and start" : "Start" : IsUnsaved ? "Save and run" : "Run";

    private LoadDefinition Runnable => _load.Load with { Read = Rules.Attach(_load.Load.Read) };

    private Dictionary<string, object> SectionParameters => new()
    {
        [nameof(EditorSection.Value)] = _load,
        [nameof(EditorSection.Draft)] = Draft,
        [nameof(EditorSection.ValueChanged)] = EventCallback.Factory.Create<SavedLoad>(this, Change),
    };

    public void Dispose()
    {
        _draft.Dispose();
        _dryRun.Dispose();
    }

    protected override async Task OnInitializedAsync()
    {
        (Tab.MayClose, Tab.Share) = (MayCloseAsync, () => Task.FromResult(Share()));
        _section = Array.Find(Sections, section => section.Key == Tab.Address[SectionKey]) ?? _section;
        var edited = await Drafts.FindAsync(Tab.Address);
        if (edited is not null)
        {
            (_load, _saved, _lastGiven) = (edited.Load, edited.Basis, Stored);
            Refresh(TimeSpan.Zero);
        }
        else if (FirstSource is not null)
        {
            Change(_load with { Load = _load.Load with { Source = FirstSource } });
        }

        _isOpen = true;
    }

    // The load is read anew whenever its tab comes to the front. That must not undo edits.
    protected override void OnParametersSet()
    {
        if (Stored is null || ReferenceEquals(Stored, _lastGiven))
            return;
        _lastGiven = Stored;
        if (IsUnsaved)
            return;
        _load = _saved = Stored;
        Refresh(TimeSpan.Zero);
    }

    protected override void OnAfterRender(bool firstRender)
    {
        if (_isOpen)
            Workspace.Describe(Tab, _saved?.Name ?? NewTitle, IsUnsaved);
    }

    private static bool Differ(SavedLoad one, SavedLoad other) => one.Webhook != other.Webhook || one.ToJson() != other.ToJson();

    private static string Suggestion(string source)
    {
        try
        {
            return source.Length > 0 ? TargetName.Suggest(source) : "";
        }
        catch (StudioException)
        {
            return "";
        }
    }

    private void Change(SavedLoad edited)
    {
        // Until a new load is given a target and a name, they follow its source.
        if (_saved is null && edited.Load.Source != _load.Load.Source && _load.Load.Target == Suggestion(_load.Load.Source))
            edited = edited with { Load = edited.Load with { Target = Suggestion(edited.Load.Source) } };
        if (_saved is null && edited.Load.Target != _load.Load.Target && _load.Name == TargetName.ForLoad(_load.Load.Target))
            edited = edited with { Name = TargetName.ForLoad(edited.Load.Target) };
        if (_saved is null && edited.Load.ReadsTopic && !_load.Load.ReadsTopic)
            edited = edited with { Load = edited.Load with { Watch = true } };
        edited = edited.Tidied();
        var changesRows = !ReferenceEquals(edited.Load, _load.Load);
        (_load, _refusal) = (edited, null);
        _ = KeepAsync();
        if (!changesRows)
            return;
        ForgetDryRun();
        _pane = _pane == DryRun ? Output : _pane;
        Refresh(TypingPause);
    }

    private void Show(Section section)
    {
        _section = section;
        Workspace.Remember(Tab, Tab.Address.With(SectionKey, section == Sections[0] ? null : section.Key));
    }

    private async Task KeepAsync()
    {
        if (!IsUnsaved)
        {
            await Drafts.DiscardAsync(Tab.Address);
        }
        else if (await Drafts.KeepAsync(Tab.Address, new(_load, _saved)) is var isKept && isKept != _isKept)
        {
            _isKept = isKept;
            StateHasChanged();
        }
    }

    private PageAddress? Share()
    {
        if (!IsUnsaved)
            return Tab.Address;
        Snackbar.Add("A link shows a load as it is saved. Save it first.", Severity.Warning);
        return null;
    }

    private async Task<bool> MayCloseAsync()
    {
        if (IsUnsaved && !await ConfirmDialog.AskAsync(Dialogs, "Discard the changes?", "This load has unsaved changes.", "Discard"))
            return false;
        await Drafts.DiscardAsync(Tab.Address);
        return true;
    }

    // Not awaited, so that a field takes its next key while the rows are read.
    private void Refresh(TimeSpan pause) => _ = InvokeAsync(async () =>
    {
        try
        {
            var load = Runnable;
            await _draft.RunAsync(superseded =>
            {
                Task.Delay(pause, superseded).Wait(superseded);
                return load.Source.Length > 0 ? LoadDraft.Of(load, Lake.Resolver, superseded) : new LoadDraft();
            });
        }
        catch (Exception error)
        {
            // Going to the tab's error state would take the edits with it.
            _refusal = ErrorState.Explain(error);
        }

        StateHasChanged();
    });

    private void ForgetDryRun()
    {
        _dryRun.Dispose();
        _dryRun = new();
    }

    private Task DryRunAsync()
    {
        _pane = DryRun;
        _dryJob = new LoadJob(Runnable, Lake.Resolver);
        return _dryRun.RunAsync(_dryJob.DryRun, StateHasChanged);
    }

    private async Task SaveAsync(bool runs)
    {
        if (_isSaving)
            return;
        (_isSaving, _refusal) = (true, null);
        var ownTab = Tab.Address.Path;
        try
        {
            if (IsUnsaved && !await TrySaveAsync())
                return;
            var page = SavedLoadsHub.LinkTo(_load.Name);
            var next = runs ? await Starter.StartAsync(_load.Name) : page;
            if (page.Path != ownTab)
                Workspace.Close(tab => tab == Tab, next);
            else if (runs)
                Workspace.Open(next);
        }
        catch (StudioException error)
        {
            _refusal = error.Message;
        }
        finally
        {
            _isSaving = false;
        }
    }

    private async Task<bool> TrySaveAsync()
    {
        if (_saved is not null && Book.Find(_saved.Name) is { } current && Differ(current.Load, _saved) && !await ConfirmDialog.AskAsync(
            Dialogs, "Overwrite the other change?", $"{_saved.Name} was changed elsewhere since you opened it.", "Overwrite"))
        {
            return false;
        }

        _load = _saved = Book.Save(_load, _saved?.Name);
        await Drafts.DiscardAsync(Tab.Address);
        return true;
    }

    private sealed record Section(string Name, Type Component, Func<LoadDefinition, bool>? Applies = null)
    {
        public string Key => Name.ToLowerInvariant().Replace(' ', '-');
    }
}
