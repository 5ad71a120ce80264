using IngestStudio.Components.Common;
using IngestStudio.Components.Shell;
using IngestStudio.Formats.Charts;
using IngestStudio.Formats.Reading;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using Plotly.Blazor;

namespace IngestStudio.Components.Charts;

/// <summary>Charts a grid's rows, or on request the whole dataset behind them. Only aggregates reach the browser.</summary>
public sealed partial class ChartPanel : IAsyncDisposable
{
    private const uint ExportWidth = 1280;
    private const uint ExportHeight = 720;
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromMilliseconds(150);

    private readonly LatestWork<ChartData> _chart = new();
    private (Preview Preview, PageAddress Settings)? _asked;
    private ChartSpec? _spec;
    private ScanMeter? _scan;
    private ChartFigure? _figure;
    private ChartFigure? _lastFigure;
    private ChartFigure? _drawn;
    private PlotlyChart? _plot;
    private bool _isPlotReady;
    private ElementReference _plotArea;
    private ScriptModule _script = null!;

    [Parameter, EditorRequired]
    public Preview Preview { get; set; } = null!;

    /// <summary>What the preview is the start of, if more can be read.</summary>
    [Parameter]
    public Dataset? Dataset { get; set; }

    /// <summary>A query's result is always charted whole.</summary>
    [Parameter]
    public bool IsResult { get; set; }

    /// <summary>Says which rows these are, in place of their count.</summary>
    [Parameter]
    public string? Caption { get; set; }

    /// <summary>Names the exported picture.</summary>
    [Parameter]
    public string Name { get; set; } = "chart";

    /// <summary>Holds the chart's settings.</summary>
    [Parameter, EditorRequired]
    public PageAddress Address { get; set; } = null!;

    [Parameter]
    public EventCallback<PageAddress> OnChange { get; set; }

    [Inject]
    private Viewer Viewer { get; set; } = null!;

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    private bool CanReadAll => Dataset is not null && !Preview.IsComplete;

    private bool ReadsAll => CanReadAll && (IsResult || Address.ChartsAllRows());

    private string Coverage => _chart.Value is not { } chart ? ""
        : IsResult ? $"Covers the result: {Display.Count(chart.Rows, "row")}."
        : ReadsAll || Preview.IsComplete ? $"Covers everything: {Display.Count(chart.Rows, "row")}."
        : $"Covers only the preview: the first {Display.Count(chart.Rows, "row")}.";

    public ValueTask DisposeAsync()
    {
        Viewer.ThemeChanged -= Refresh;
        _scan = null;
        _chart.Dispose();
        return _script.DisposeAsync();
    }

    protected override void OnInitialized()
    {
        _script = new ScriptModule(Browser, "chart.js");
        Viewer.ThemeChanged += Refresh;
    }

    protected override async Task OnParametersSetAsync()
    {
        var wanted = (Preview, PageAddress.Of().With(Address.Chart()).WithAllRows(ReadsAll));
        if (_asked == wanted)
            return;
        _asked = wanted;
        var (spec, preview, dataset) = (_spec = Address.Chart() ?? ChartSuggestion.For(Preview.Batch), Preview, Dataset);
        var scan = _scan = ReadsAll ? new ScanMeter() : null;
        var work = _chart.RunAsync(cancellation => scan is null
            ? Chart.Of(spec, preview)
            : Chart.Of(spec, dataset!, new ScanOptions { Meter = scan, Cancellation = cancellation }));
        while (scan is not null && await Task.WhenAny(work, Task.Delay(ProgressEvery)) != work && _scan == scan)
            StateHasChanged();
        await work;
        if (_scan == scan)
            _scan = null;
        Refresh();
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (firstRender)
            await _script.CallAsync("followSize", _plotArea);

        // This may follow an earlier render, when the plot has not yet been given the newest figure.
        if (!_isPlotReady || _drawn == _lastFigure || !ReferenceEquals(_plot!.Data, _lastFigure?.Traces))
            return;
        _drawn = _lastFigure;
        try
        {
            await _plot.React();
        }
        catch (Exception error) when (ScriptModule.IsGone(error))
        {
            // The tab was closed meanwhile.
        }
    }

    private static string Describe(ChartData chart) => $"{chart.Spec.Kind} chart: {chart.ValueTitle} by {chart.Spec.Key}";

    private void Refresh()
    {
        if (_chart.Value is not { } chart || !chart.Traces.Any(trace => trace.Y.Any(value => value is not null)))
            _figure = null;
        else if (!ReferenceEquals(_figure?.Chart, chart) || _figure.IsDark != Viewer.IsDark)
            _lastFigure = _figure = new ChartFigure(chart, Viewer.IsDark);
        StateHasChanged();
    }

    private void OnPlotReady()
    {
        if (_isPlotReady)
            return;
        _isPlotReady = true;
        _ = InvokeAsync(StateHasChanged);
    }

    private Task ChooseRows(bool all) => OnChange.InvokeAsync(Address.WithAllRows(all));

    private Task ExportAsync() => _plot!.DownloadImage(ImageFormat.Png, ExportHeight, ExportWidth, Path.GetFileNameWithoutExtension(Name));
}
