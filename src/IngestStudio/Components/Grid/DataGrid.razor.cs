using IngestStudio.Components.Common;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using MudBlazor;

namespace IngestStudio.Components.Grid;

/// <summary>
/// The one grid. Scrolling, selection and resizing happen in the browser (<c>wwwroot/js/grid</c>), which pulls blocks of cells
/// from here, so neither the number of rows nor that of columns changes what a view costs.
/// </summary>
public sealed partial class DataGrid : IAsyncDisposable
{
    private readonly CancellationTokenSource _closed = new();
    private ScriptModule _script = null!;
    private DotNetObjectReference<DataGrid>? _self;
    private ElementReference _element;
    private ContextMenu _menu = null!;
    private (int Row, int Column) _menuCell;
    private IGridSource? _shown;
    private (string Name, long Row, string? Json)? _nested;
    private int _version;
    private int? _current;

    [Parameter, EditorRequired]
    public IGridSource Source { get; set; } = null!;

    [Parameter, EditorRequired]
    public string Label { get; set; } = "";

    /// <summary>A list selects whole rows, follows their links and has no row numbers.</summary>
    [Parameter]
    public bool IsList { get; set; }

    [Parameter]
    public IReadOnlyDictionary<string, string> RowIcons { get; set; } = new Dictionary<string, string>();

    /// <summary>The items of a row's menu, in place of the usual ones.</summary>
    [Parameter]
    public RenderFragment<int>? RowMenu { get; set; }

    /// <summary>A new source is a later state of the same rows, so the scroll position and the selection stay.</summary>
    [Parameter]
    public bool KeepsPlace { get; set; }

    /// <summary>A row to scroll to and select.</summary>
    [Parameter]
    public int? CurrentRow { get; set; }

    [Parameter]
    public GridSort? Sort { get; set; }

    /// <summary>Makes the headers sort. The handler answers with a sorted source.</summary>
    [Parameter]
    public EventCallback<GridSort> OnSort { get; set; }

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    [Inject]
    private ISnackbar Snackbar { get; set; } = null!;

    [JSInvokable]
    public async Task<IReadOnlyList<GridRow>?> ReadBlock(int version, GridWindow window)
    {
        if (version != _version || _shown is null)
            return null;
        var rows = await Guard(() => _shown.ReadAsync(GridText.Within(_shown, window), _closed.Token).AsTask());
        return rows?.Select(GridText.Shorten).ToList();
    }

    [JSInvokable]
    public Task<string?> ReadText(GridWindow window, bool withNames) =>
        Guard(() => GridText.CopyAsync(Source, window, withNames, _closed.Token));

    [JSInvokable]
    public async Task ShowCell(int row, int column)
    {
        var window = GridText.Within(Source, new GridWindow(row, 1, column, 1));
        if (await Guard(() => Source.ReadAsync(window, _closed.Token).AsTask()) is not [var found])
            return;
        var shown = Source.Columns.ElementAtOrDefault(column);
        if (shown is { IsNested: true } && found.RawText is null)
        {
            _nested = (shown.Name, found.Number ?? row + 1, found.Cells[0]);
            StateHasChanged();
        }
        else
        {
            await ValueDialog.ShowAsync(Dialogs, shown, found);
        }
    }

    [JSInvokable]
    public Task ShowMenu(int row, int column, double x, double y)
    {
        _menuCell = (row, column);
        StateHasChanged();
        return _menu.OpenAsync(x, y);
    }

    [JSInvokable]
    public Task SortBy(int column) => OnSort.InvokeAsync(new GridSort(column, Sort is { IsDescending: false } && Sort.Column == column));

    public async ValueTask DisposeAsync()
    {
        await _closed.CancelAsync();
        await _script.DisposeAsync();
        _self?.Dispose();
        _closed.Dispose();
    }

    protected override void OnInitialized() =>
        (_script, _self) = (new ScriptModule(Browser, "grid/grid.js"), DotNetObjectReference.Create(this));

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (!ReferenceEquals(_shown, Source))
        {
            (_shown, _current, _nested) = (Source, null, KeepsPlace ? _nested : null);
            var (canSort, hasMenu) = (OnSort.HasDelegate, RowMenu is not null);
            var shape = new
            {
                Version = ++_version,
                Source.Columns,
                Source.RowCount,
                Source.LastNumber,
                IsList,
                Sort,
                canSort,
                hasMenu,
                KeepsPlace,
            };
            await _script.CallAsync("show", _element, _self, shape);
        }

        if (_current != CurrentRow && (_current = CurrentRow) is { } row)
            await _script.CallAsync("goToRow", _element, row);
    }

    private async Task CollapseAsync()
    {
        _nested = null;
        await _element.FocusAsync();
    }

    private Task CopyAsync(bool withNames) => _script.CallAsync("copy", _element, withNames);

    private async Task<T?> Guard<T>(Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception error) when (error is StudioException or OperationCanceledException)
        {
            if (error is StudioException)
                Snackbar.Add(error.Message, Severity.Error);
            return default;
        }
    }
}
