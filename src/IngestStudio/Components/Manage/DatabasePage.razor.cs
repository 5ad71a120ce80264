using IngestStudio.Components.Common;
using IngestStudio.Components.Grid;
using IngestStudio.Components.Loads;
using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Manage;

/// <summary>The tables of one connection, with the first rows of one of them or of a query.</summary>
public sealed partial class DatabasePage : IDisposable
{
    private const int MostListed = 500;

    private readonly LatestWork<IReadOnlyList<TableEntry>> _tables = new();
    private readonly LatestWork<PreviewSource> _rows = new();
    private string? _filter;
    private string _query = "";
    private string? _previewedQuery;
    private string? _opened;

    [Parameter, EditorRequired]
    public string Name { get; set; } = "";

    /// <summary>As an address spells it. Null shows the query.</summary>
    [Parameter]
    public string? Table { get; set; }

    [Inject]
    private StudioLake Lake { get; set; } = null!;

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    private string Address => Table is null ? $"db:{Name}" : $"db:{Name}/{Table}";

    private string? Query => Table is null ? _previewedQuery : null;

    private bool HasSource => (Table ?? Query) is not null;

    private PreviewSource? Shown => HasSource && !_rows.IsRunning ? _rows.Value : null;

    private IEnumerable<TableEntry> Matches =>
        (_tables.Value ?? []).Where(table => $"{table.Name}".Contains(_filter ?? "", StringComparison.OrdinalIgnoreCase));

    private string? ListNote => (_tables.Value, Matches.Count()) switch
    {
        (null, _) => null,
        ([], _) => "This user can see no tables here.",
        (_, 0) => "No table has such a name.",
        (_, > MostListed and var count) => $"Search to find the other {Display.Count(count - MostListed)}.",
        _ => null,
    };

    public void Dispose()
    {
        _tables.Dispose();
        _rows.Dispose();
    }

    protected override async Task OnParametersSetAsync()
    {
        if (_opened == Address)
            return;
        var isFirst = _opened is null;
        _opened = Address;
        await (isFirst ? RefreshAsync() : ReadAsync());
    }

    private async Task RefreshAsync()
    {
        var rows = ReadAsync();
        await _tables.RunAsync(cancellation => Lake.Resolver.Databases().Find(Name).ListTables(cancellation));
        StateHasChanged();
        await rows;
    }

    private Task PreviewAsync()
    {
        _previewedQuery = _query;
        return ReadAsync();
    }

    private async Task ReadAsync()
    {
        var (address, query) = (Address, Query);
        _rows.Cancel();
        if (!HasSource)
            return;
        await _rows.RunAsync(cancellation =>
        {
            var dataset = DatabaseData.Open(Lake.Resolver, address, query, ReadOptions.Detect, cancellation);
            return new PreviewSource(Preview.Read(dataset, cancellation: cancellation), dataset.Name);
        });
    }

    private Task LoadAsync() =>
        LoadDialog.ShowAsync(Dialogs, new LoadDefinition { Source = Address, Query = Query, Target = TargetName.Suggest(Address) });
}
