using IngestStudio.Components.Common;
using IngestStudio.Components.Doctor;
using IngestStudio.Components.Exports;
using IngestStudio.Components.Grid;
using IngestStudio.Components.Tables;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Lake;
using IngestStudio.Reading;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Previews;

/// <summary>The tab of a file, a table, or a folder read as one dataset.</summary>
public sealed partial class DatasetPage : IDisposable
{
    internal const string ViewKey = "view";

    private const string RecipeKey = "recipe";

    private readonly LatestWork<OpenedDataset> _opened = new();
    private readonly HashSet<ViewKind> _visited = [];
    private readonly FileScan _scan;
    private readonly OptionHistory _history;
    private (LakeEntry Entry, ReadOptions Options)? _asked;
    private (string? Link, Recipe? Recipe) _linked;
    private Dataset? _lastOpened;
    private int _readings;
    private bool _isFollowing;

    public DatasetPage() => (_scan, _history) = (new FileScan(StateHasChanged), new OptionHistory(() => Options, Choose));

    [Parameter, EditorRequired]
    public LakeEntry Entry { get; set; } = null!;

    [Parameter]
    public bool IsTable { get; set; }

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    [Inject]
    private RecipeLinks Links { get; set; } = null!;

    [Inject]
    private ReadRules Rules { get; set; } = null!;

    // The tab's address is ahead of the parameter, so a control never jumps back while the browser catches up.
    private ReadOptions Options =>
        LinkedRecipe is { } recipe ? Tab.Address.ReadOptions() with { Recipe = recipe } : Tab.Address.ReadOptions();

    private Recipe? LinkedRecipe => Tab.Address[RecipeKey] is not { } link ? null
        : (_linked = _linked.Link == link ? _linked : (link, Links.Read(link))).Recipe;

    private bool HasLostRecipe => Tab.Address[RecipeKey] is not null && LinkedRecipe is null;

    private LakeLocation Location => new(Lake.Store, Entry.Path);

    private OpenedDataset? Opened => _scan.Settled ?? _opened.Value;

    private IEnumerable<ViewKind> Views => Enum.GetValues<ViewKind>().Where(view => view switch
    {
        ViewKind.Doctor => !IsTable || _scan.Checkup?.Report.Groups.Count > 0,
        ViewKind.Raw => !Entry.IsFolder,
        ViewKind.Metadata => !Entry.IsFolder && _lastOpened?.Format == "parquet",
        ViewKind.History or ViewKind.Details => IsTable,
        _ => true,
    });

    private ViewKind View => Address.Choice<ViewKind>(ViewKey) is { } view && Views.Contains(view) ? view : ViewKind.Table;

    /// <summary>A scan may find that a late byte needs another encoding than the first rows did.</summary>
    private string? Encoding => Options.Encoding ?? (_scan.Checkup?.Report.Dataset ?? _lastOpened)?.Settings?.Encoding.Value;

    private EventCallback OpenDoctor =>
        View == ViewKind.Doctor ? default : EventCallback.Factory.Create(this, () => Choose(ViewKind.Doctor));

    public void Dispose()
    {
        _opened.Dispose();
        _scan.Dispose();
        _asked = null;
    }

    protected override Task OnParametersSetAsync()
    {
        _visited.Add(View);
        return _asked == (Entry, Rules.Attach(Options)) ? Task.CompletedTask : OpenAsync();
    }

    private static string? DescribeEmpty(PreviewSource rows) => rows.Columns.Count == 0
        ? null
        : Display.Shorten($"The columns are {string.Join(", ", rows.Columns.Select(column => column.Name))}.", 600);

    private Task OpenAsync() => OpenAsync(isFollowing: false);

    // A chart or a profile in the background would scan the table again for every version.
    private Task FollowAsync()
    {
        _visited.RemoveWhere(view => view != View && (view is ViewKind.Chart or ViewKind.Profile));
        return OpenAsync(isFollowing: true);
    }

    private async Task OpenAsync(bool isFollowing)
    {
        _isFollowing = isFollowing;
        var (location, options) = (Location, Rules.Attach(Options));
        _readings++;
        var asked = _asked = (Entry, options);
        await _opened.RunAsync(cancellation => OpenedDataset.Open(location, options, cancellation));
        if (_asked != asked || _opened.IsRunning)
            return;
        _lastOpened = _opened.Value?.Dataset ?? _lastOpened;
        StateHasChanged();
        await _scan.FollowAsync(_opened.Value, options, Tab.Address[DoctorPanel.FindingKey]);
    }

    // Showing the address again looks the file up again, in case it has changed.
    private Task RefreshAsync()
    {
        Show(Tab.Address);
        return OpenAsync();
    }

    private Task ReadAfreshAsync()
    {
        _history.Reset();
        return OpenAsync();
    }

    private Task ExportAsync()
    {
        var (name, packing) = (Entry.Path.Name, _lastOpened?.Compression is null ? 1 : 2);
        for (var cut = 0; cut < packing && !Entry.IsFolder && name.LastIndexOf('.') is > 0 and var dot; cut++)
            name = name[..dot];
        return Opened is { } opened ? ExportDialog.ShowAsync(Dialogs, opened.Dataset, name) : Task.CompletedTask;
    }

    private void Travel(long? version) => _history.Choose(Options with { Version = version, AsOf = null });

    private void ShowVersion(long? version) => Show(Tab.Address.With(Options with { Version = version, AsOf = null }).With(ViewKey, null));

    private async Task ChangeTableAsync(TableTask change)
    {
        if (await TableTaskDialog.ShowAsync(Dialogs, change))
            Travel(null);
        await RefreshAsync();
    }

    private bool ShowsVerdict(Checkup checkup) => View == ViewKind.Doctor
        || (View is ViewKind.Table or ViewKind.Chart && checkup.Head is not null
            && (checkup.Report.Groups.Count > 0 || Options.Recipe is not null));

    private void Choose(ReadOptions options) => Show(Tab.Address.With(options).With(DoctorPanel.FindingKey, null)
        .With(RecipeKey, options.Recipe is { } recipe && recipe != Recipe.Suggested ? Links.Write(recipe) : null));

    private void Choose(ViewKind view) => Show(Tab.Address.WithChoice<ViewKind>(ViewKey, view == ViewKind.Table ? null : view));

    private IEnumerable<string> Facts()
    {
        if (Opened is not { Dataset: var dataset } opened)
            yield break;
        if (opened.Rows is { } rows)
        {
            yield return rows.Preview.IsComplete ? Display.Count(rows.RowCount, "row")
                : (dataset.RowCount ?? _scan.Checkup?.TotalRows) is { } total
                    ? $"First {Display.Count(rows.RowCount)} of {Display.Count(total, "row")}"
                : $"First {Display.Count(rows.RowCount, "row")}";
            yield return Display.Count(rows.Columns.Count, "column");
        }

        yield return Display.Size(dataset.Bytes);
        yield return dataset.FormatName();
    }
}
