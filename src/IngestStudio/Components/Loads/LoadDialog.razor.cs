using IngestStudio.Components.Common;
using IngestStudio.Components.Loads.Editor;
using IngestStudio.Components.Monitor;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;
using IngestStudio.SavedLoads;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Loads;

/// <summary>Builds a load definition, checks it after every change, and starts it.</summary>
public sealed partial class LoadDialog : IDisposable
{
    private const int LongestStem = 58;

    private static readonly TimeSpan TypingPause = TimeSpan.FromMilliseconds(250);

    private readonly LatestWork<LoadCheck> _check = new();
    private LoadDefinition _definition = null!;
    private Task _checking = Task.CompletedTask;

    /// <summary>The last plan that could be made, so that the schema stays in view while the target is being typed.</summary>
    private LoadPlan? _plan;
    private string? _obstacle;
    private bool _canWatch;
    private bool _isStarting;
    private bool _isClosed;

    [Parameter, EditorRequired]
    public LoadDefinition Initial { get; set; } = null!;

    [CascadingParameter]
    private IMudDialogInstance Dialog { get; set; } = null!;

    [Inject]
    private StudioLake Lake { get; set; } = null!;

    [Inject]
    private ReadRules Rules { get; set; } = null!;

    [Inject]
    private RunService Runs { get; set; } = null!;

    [Inject]
    private LoadStarter Starter { get; set; } = null!;

    [Inject]
    private SavedLoadBook Book { get; set; } = null!;

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    [Inject]
    private ILogger<LoadDialog> Logger { get; set; } = null!;

    private LoadDefinition Checked => _check.Value?.Definition ?? _definition;

    private bool CanStart => !_check.IsRunning && !_isStarting && _obstacle is null;

    private string? SourceSummary => _plan?.Source is { } source
        ? $"{source.Format.ToUpperInvariant()} · "
            + $"{(source.Bytes > 0 ? $"{Display.Size(source.Bytes)} · " : "")}{Display.Count(source.Schema.Count, "column")}"
        : null;

    private string SourceChoices =>
        string.Join(" · ", new[] { _definition.Read.Sheet, _definition.Read.RowTag, _definition.Read.Shape() }.OfType<string>());

    private bool IsMerge => _definition.Mode == WriteMode.Merge;

    private string Outlook => (_plan?.TargetExists, Checked.Mode) switch
    {
        _ when Checked.Watch => $"This is saved as a load, and keeps filling {Checked.Target} until you pause it.",
        (true, WriteMode.Append) => $"{Checked.Target} exists. The rows will be added to it.",
        (true, WriteMode.Overwrite) => $"{Checked.Target} exists. All its rows will be replaced.",
        (true, WriteMode.Merge) => $"{Checked.Target} exists. Rows with the same key will be updated, and the others added.",
        (true, _) => $"{Checked.Target} exists, so nothing will be loaded.",
        _ => $"{Checked.Target} will be created. The load goes on if you close the browser.",
    };

    public static Task ShowAsync(IDialogService dialogs, LoadDefinition initial) => dialogs.ShowAsync<LoadDialog>(
        "Load into a table",
        new DialogParameters<LoadDialog> { { dialog => dialog.Initial, initial } },
        new DialogOptions { MaxWidth = MaxWidth.Medium });

    public void Dispose()
    {
        _isClosed = true;
        _check.Dispose();
    }

    protected override Task OnInitializedAsync() => ChangeAsync(Initial);

    [LoggerMessage(LogLevel.Error, "Checking a load of {Source} failed unexpectedly.")]
    private static partial void LogFault(ILogger logger, string source, Exception error);

    private Task RepairAsync(Recipe? recipe) => ChangeAsync(_definition with { Read = _definition.Read with { Recipe = recipe } });

    private Task WatchAsync(bool isOn) => ChangeAsync((_definition with { Watch = isOn }).Tidied());

    private Task ToggleKeyAsync(string column) => ChangeAsync(_definition with { Key = _definition.Key.Toggle(column) });

    private Task TogglePartitionAsync(string column) =>
        ChangeAsync(_definition with { PartitionBy = _definition.PartitionBy.Toggle(column) });

    private Task SaveAsync() => new Prompt("Save as a load", "Name", "Save", name =>
    {
        var saved = Book.Save(new SavedLoad { Name = name.Trim(), Load = Checked }, replaces: null);
        Navigation.NavigateTo(SavedLoadsHub.LinkTo(saved.Name).Path);
        return Task.CompletedTask;
    })
    {
        Initial = TargetName.ForLoad(Checked.Target),
        Hint =
        "It opens in Loads, where you can add steps and a schedule."
    }.ShowAsync(Dialogs);

    private Task ChangeAsync(LoadDefinition edited, TimeSpan pause = default) => _checking = CheckAsync(edited, pause);

    private async Task CheckAsync(LoadDefinition edited, TimeSpan pause)
    {
        _definition = edited;
        await _check.RunAsync(superseded => Check(edited with { Target = edited.Target.Trim() }, pause, superseded));
        (_plan, _obstacle) = (_check.Value?.Plan ?? _plan, _check.Value?.Obstacle);
        _canWatch |= _check.Value?.CanWatch == true;
    }

    private LoadCheck Check(LoadDefinition definition, TimeSpan pause, CancellationToken superseded)
    {
        try
        {
            Task.Delay(pause, superseded).Wait(superseded);
            return LoadCheck.Run(definition, Lake.Resolver, Rules, superseded);
        }
        catch (Exception error) when (!superseded.IsCancellationRequested)
        {
            // A dialog has no error boundary around it, so a fault here would end the whole session.
            LogFault(Logger, definition.Source, error);
            return new LoadCheck(definition, null, ErrorState.Explain(error));
        }
    }

    /// <returns>The name of the saved load that watches this source for this table.</returns>
    private string SaveWatcher()
    {
        var (others, stem) = (Book.List().Select(stored => stored.Load).ToList(), TargetName.ForLoad(Checked.Target));
        var route = (Checked.Source, Checked.Target);
        if (others.Find(other => other.Load.Watch && (other.Load.Source, other.Load.Target) == route) is { } twin)
            throw new OptionException($"The saved load {twin.Name} watches this source for this table already. Find it in Loads.");
        stem = stem[..Math.Min(stem.Length, LongestStem)];
        var name = Enumerable.Range(1, others.Count + 1).Select(number => number == 1 ? stem : $"{stem}-{number}")
            .First(free => !others.Exists(other => other.IsNamed(free)));
        return Book.Save(new SavedLoad { Name = name, Load = Checked }, replaces: null).Name;
    }

    private async Task StartAsync()
    {
        // The click can come before the browser has heard that the last edit is still being checked.
        await _checking;
        if (!CanStart || _isClosed)
            return;
        _isStarting = true;
        try
        {
            var page = Checked.Watch ? (await Starter.StartAsync(SaveWatcher())).Path : MonitorHub.LinkTo(await Runs.StartAsync(Checked));
            Dialog.Close();
            Navigation.NavigateTo(page);
        }
        catch (StudioException error)
        {
            (_obstacle, _isStarting) = (error.Message, false);
        }
    }
}
