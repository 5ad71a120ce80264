using IngestStudio.Components.Shell;
using IngestStudio.Formats.Charts;

namespace IngestStudio.Components.Charts;

/// <summary>A chart's settings in a page's URL.</summary>
internal static class ChartQuery
{
    /// <summary>Null until the user has changed the suggested chart.</summary>
    public static ChartSpec? Chart(this PageAddress address) => address.Choice<ChartKind>("chart") is { } kind && address["key"] is { } key
        ? new ChartSpec(kind, key)
        {
            Values = [.. (address["values"] ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString)],
            Series = address["series"],
            Aggregate = address.Choice<Aggregate>("aggregate").GetValueOrDefault(),
        }
        : null;

    public static PageAddress With(this PageAddress address, ChartSpec? chart) => address
        .WithChoice("chart", chart?.Kind)
        .With("key", chart?.Key)
        .With("values", chart?.Values.Count > 0 ? string.Join(',', chart.Values.Select(Uri.EscapeDataString)) : null)
        .With("series", chart?.Series)
        .WithChoice("aggregate", chart?.Aggregate);

    public static bool ChartsAllRows(this PageAddress address) => address["rows"] == "all";

    public static PageAddress WithAllRows(this PageAddress address, bool all) => address.With("rows", all ? "all" : null);
}
