using System.Globalization;
using IngestStudio.Components.Shell;
using IngestStudio.Formats.Charts;
using MudBlazor.Utilities;
using Plotly.Blazor;
using Plotly.Blazor.LayoutLib;
using Plotly.Blazor.Traces;
using AxisType = Plotly.Blazor.LayoutLib.XAxisLib.TypeEnum;
using Fill = Plotly.Blazor.Traces.ScatterLib.FillEnum;
using Mode = Plotly.Blazor.Traces.ScatterLib.ModeFlag;
using PieDirection = Plotly.Blazor.Traces.PieLib.DirectionEnum;

namespace IngestStudio.Components.Charts;

/// <summary>A chart in Plotly's terms and the theme's colours.</summary>
internal sealed class ChartFigure
{
    private const int MaxLabel = 26;
    private const int MaxMarkers = 60;
    private const string Numbers = ",.12~g";

    private static readonly object[] Colours =
    [
        "#4c7fe6", "#e8923a", "#35a587", "#d9596b", "#9470d6", "#3fa9cf", "#b9a22e",
        "#d377b8", "#77a843", "#a8795a", "#5c6bc0", "#e07b5f", "#8b94a1",
    ];

    private readonly ChartData _chart;
    private readonly MudBlazor.Palette _palette;
    private readonly Dictionary<string, string> _labels = [];
    private readonly HashSet<string> _taken = [];

    public ChartFigure(ChartData chart, bool isDark)
    {
        (_chart, IsDark) = (chart, isDark);
        _palette = isDark ? StudioTheme.Theme.PaletteDark : StudioTheme.Theme.PaletteLight;
        Traces = [.. chart.Traces.Select(Trace)];
        Layout = Arrange();
    }

    public ChartData Chart => _chart;

    public bool IsDark { get; }

    public IList<ITrace> Traces { get; }

    public Layout Layout { get; }

    public Config Config { get; } = new() { DisplayModeBar = Plotly.Blazor.ConfigLib.DisplayModeBarEnum.False };

    /// <summary>Areas are stacked only where their total means something.</summary>
    private bool IsStacked => _chart.Spec is { Kind: ChartKind.Area, HasSeries: true, Values.Count: <= 1 } spec
        && (spec.Values.Count == 0 || spec.Aggregate is Aggregate.Sum or Aggregate.Count);

    private static string Css(MudColor colour) => colour.ToString(MudColorOutputFormats.Hex);

    // Plotly reads tags and links in any text.
    private static string Plain(string text, int length = 80) => Display.Shorten(text, length)
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal);

    /// <summary>Plotly merges equal labels, so those that shortening made equal get invisible spaces.</summary>
    private object Label(object x)
    {
        if (_chart.Axis != ChartAxis.Category || x is not string text)
            return x;
        if (_labels.TryGetValue(text, out var label))
            return label;
        label = Plain(text, MaxLabel);
        while (!_taken.Add(label))
            label += '\u200b';
        return _labels[text] = label;
    }

    private ITrace Trace(ChartTrace trace)
    {
        var (name, x, y) = (Plain(trace.Name, MaxLabel), trace.X.Select(Label).ToList(), trace.Y.Cast<object>().ToList());
        return _chart.Spec.Kind switch
        {
            ChartKind.Bar => new Bar { Name = name, X = x, Y = y },
            ChartKind.Histogram => Bins(trace, name, y),
            ChartKind.Pie => new Pie
            {
                Labels = x,
                Values = y,
                Sort = false,
                Hole = 0.45m,
                Direction = PieDirection.Clockwise,
                InsideTextFont = new() { Color = "#0e1420" },
            },
            ChartKind.Scatter =>
                new Scatter { Name = name, X = x, Y = y, Mode = Mode.Markers, Marker = new() { Size = 6, Opacity = 0.65m } },
            var kind => new Scatter
            {
                Name = name,
                X = x,
                Y = y,
                Mode = trace.Y.Count(value => value is not null) > MaxMarkers ? Mode.Lines : Mode.Lines | Mode.Markers,
                ConnectGaps = true,
                Fill = kind == ChartKind.Area ? (IsStacked ? Fill.ToNextY : Fill.ToZeroY) : null,
                StackGroup = IsStacked ? "all" : null,
            },
        };
    }

    private Bar Bins(ChartTrace trace, string name, List<object> counts)
    {
        var (width, starts) = (_chart.BinWidth, trace.X.Cast<double>().ToList());
        return new Bar
        {
            Name = name,
            X = [.. starts.Select(start => (object)(start + (width / 2)))],
            Y = counts,
            Width = width is > 1e-20 and < 1e20 ? (decimal)(width * 0.95) : null,
            HoverTextArray =
                [.. starts.Select(start => string.Create(CultureInfo.InvariantCulture, $"{start:G12} to under {start + width:G12}"))],
            HoverTemplate = "%{hovertext}<br>Rows: %{y:,}",
        };
    }

    private Layout Arrange() => new()
    {
        AutoSize = true,
        PaperBgColor = Css(_palette.Background),
        PlotBgColor = Css(_palette.Background),
        Colorway = Colours,
        Font = new Font { Family = StudioTheme.Font, Size = 12, Color = Css(_palette.TextSecondary) },
        HoverLabel = new HoverLabel
        {
            BgColor = Css(_palette.Surface),
            BorderColor = Css(_palette.LinesInputs),
            Font = new() { Family = StudioTheme.Font, Color = Css(_palette.TextPrimary) },
            NameLength = -1,
        },
        Margin = new Margin { L = 64, R = 24, T = 24, B = 48 },
        ShowLegend = _chart.Spec.HasSeries || _chart.Traces.Count > 1 || _chart.Spec.Kind == ChartKind.Pie,
        BarMode = _chart.Spec.Kind == ChartKind.Histogram ? BarModeEnum.Stack : BarModeEnum.Group,
        XAxis =
        [
            new XAxis
            {
                Title = new() { Text = Plain(_chart.Spec.Key), Standoff = 12 },
                Type = _chart.Axis switch { ChartAxis.Date => AxisType.Date, ChartAxis.Number => AxisType.Linear, _ => AxisType.Category },
                DTick = SpansAFewDays() ? TimeSpan.FromDays(1).TotalMilliseconds : null,
                HoverFormat = _chart.Axis == ChartAxis.Number ? ".12~g" : null,
                ExponentFormat = Plotly.Blazor.LayoutLib.XAxisLib.ExponentFormatEnum.None,
                AutoMargin = Plotly.Blazor.LayoutLib.XAxisLib.AutoMarginFlag.True,
                LineColor = Css(_palette.LinesDefault),
                ShowGrid = false,
                ZeroLine = false,
            },
        ],
        YAxis =
        [
            new YAxis
            {
                Title = new() { Text = Plain(_chart.ValueTitle), Standoff = 12 },
                HoverFormat = Numbers,
                AutoMargin = Plotly.Blazor.LayoutLib.YAxisLib.AutoMarginFlag.True,
                GridColor = Css(_palette.TableLines),
                ZeroLineColor = Css(_palette.LinesInputs),
            },
        ],
    };

    /// <summary>Plotly would mark the hours between them, which dates do not have.</summary>
    private bool SpansAFewDays()
    {
        var keys = _chart.Axis == ChartAxis.Date ? _chart.Traces.SelectMany(trace => trace.X) : [];
        var times = keys.Select(key => DateTime.TryParse($"{key}", CultureInfo.InvariantCulture, out var time) ? time : default).ToList();
        return times.Count > 0 && times.TrueForAll(time => time == time.Date) && (times.Max() - times.Min()).Days <= 7;
    }
}
