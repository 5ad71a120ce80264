using IngestStudio.Components.Common;
using IngestStudio.Components.Grid;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Previews;

/// <summary>The tab of a file, a table, or a folder read as one dataset.</summary>
public sealed partial class DatasetPage : IDisposable
{
    private const string ViewKey = "view";

    private readonly LatestWork<OpenedDataset> _opened = new();
    private (LakeEntry Entry, ReadOptions Options)? _asked;
    private TextSettings? _settings;
    private DataGrid? _grid;
    private bool _hasChart;

    private enum ViewKind
    {
        Table,
        Chart,
    }

    [Parameter, EditorRequired]
    public LakeEntry Entry { get; set; } = null!;

    // The tab's address is ahead of the parameter, so a control never jumps back while the browser catches up.
    private ReadOptions Options => Tab.Address.ReadOptions();

    private ViewKind View => Address.Choice<ViewKind>(ViewKey).GetValueOrDefault();

    public void Dispose() => _opened.Dispose();

    protected override Task OnParametersSetAsync()
    {
        _hasChart |= View == ViewKind.Chart;
        return _asked == (Entry, Options) ? Task.CompletedTask : OpenAsync();
    }

    private static string? DescribeEmpty(PreviewSource rows) => rows.Columns.Count == 0
        ? null
        : Display.Shorten($"The columns are {string.Join(", ", rows.Columns.Select(column => column.Name))}.", 600);

    private async Task OpenAsync()
    {
        var (location, options) = (new LakeLocation(Lake.Store, Entry.Path), Options);
        _asked = (Entry, options);
        await _opened.RunAsync(cancellation => OpenedDataset.Open(location, options, cancellation));
        _settings = _opened.Value is { } opened ? opened.Dataset.Settings : _settings;
    }

    private void Choose(ReadOptions options) => Show(Tab.Address.With(options));

    private void Choose(ViewKind view) => Show(Tab.Address.WithChoice<ViewKind>(ViewKey, view == ViewKind.Table ? null : view));

    private IEnumerable<string> Facts()
    {
        if (_opened.Value is not { Dataset: var dataset } opened)
            yield break;
        if (opened.Rows is { } rows)
        {
            yield return rows.Preview.IsComplete ? Display.Count(rows.RowCount, "row")
                : dataset.RowCount is { } total ? $"First {Display.Count(rows.RowCount)} of {Display.Count(total, "row")}"
                : $"First {Display.Count(rows.RowCount, "row")}";
            yield return Display.Count(rows.Columns.Count, "column");
        }

        yield return Display.Size(dataset.Bytes);
        yield return dataset.Format switch
        {
            "csv" => "Delimited text",
            "delta" => "Delta table",
            "parquet" => "Parquet",
            var format => format.ToUpperInvariant(),
        };
    }
}
