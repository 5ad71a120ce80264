using IngestStudio.Components.Charts;
using IngestStudio.Components.Common;
using IngestStudio.Components.Shell;
using IngestStudio.Develop;
using IngestStudio.Formats.Reading;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Develop;

/// <summary>One run's results and messages. Until the user chooses, it shows the last result, or after trouble the messages.</summary>
public sealed partial class OutputPane : IDisposable
{
    private static readonly string[] Views = ["Table", "Chart"];

    private readonly LatestWork<Preview> _preview = new();
    private readonly Dictionary<PagedRows, ResultView> _earlierViews = [];
    private (bool IsMade, PagedRows? Result) _choice;
    private PagedRows? _charted;

    [Parameter, EditorRequired]
    public QueryOutput Output { get; set; } = null!;

    /// <summary>Names exported files.</summary>
    [Parameter, EditorRequired]
    public string Name { get; set; } = "";

    /// <summary>How the last result is shown. The owner keeps it from run to run.</summary>
    [Parameter]
    public ResultView View { get; set; } = new();

    [Parameter]
    public EventCallback<ResultView> ViewChanged { get; set; }

    /// <summary>Where a message's line number leads.</summary>
    [Parameter]
    public CodeEditor? Editor { get; set; }

    /// <summary>As high as what it shows, rather than as its parent.</summary>
    [Parameter]
    public bool IsInline { get; set; }

    private PagedRows? Shown => _choice.IsMade ? _choice.Result
        : Output.State == QueryState.Succeeded ? Output.Results.LastOrDefault() : null;

    public void Dispose() => _preview.Dispose();

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (Shown is not { } shown || shown == _charted || !ViewOf(shown).ShowsChart)
            return;
        _charted = shown;
        await _preview.RunAsync(cancellation => Preview.Read(shown.Dataset, cancellation: cancellation));
        StateHasChanged();
    }

    private static string InlineHeight(PagedRows? shown, ResultView? view) => shown is null ? "auto"
        : view!.ShowsChart && shown.RowCount > 0 ? "440px"
        : $"{104 + (26 * Math.Clamp(shown.RowCount, 1, 8))}px";

    /// <summary>Settings that were made for other columns give way to a suggestion.</summary>
    private static PageAddress ChartOf(PagedRows result, ResultView view) =>
        PageAddress.Parse(view.Chart ?? "") is var address && address.Chart() is { } chart
        && chart.Values.Append(chart.Key).Append(chart.Series).OfType<string>().Any(name => result.Dataset.Schema.IndexOf(name) < 0)
            ? address.With(chart: null)
            : address;

    private void Choose(PagedRows? result) => _choice = (true, result);

    private ResultView ViewOf(PagedRows result) =>
        _earlierViews.GetValueOrDefault(result) ?? (result == Output.Results[^1] ? View : new());

    private Task ChangeAsync(PagedRows result, ResultView view)
    {
        if (result == Output.Results[^1] && !_earlierViews.ContainsKey(result))
            return ViewChanged.InvokeAsync(view);
        _earlierViews[result] = view;
        return Task.CompletedTask;
    }
}
