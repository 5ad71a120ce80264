using System.Text.RegularExpressions;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Charts;

/// <summary>Picks a first chart from some rows: an amount over time, else by category, else its distribution.</summary>
internal static partial class ChartSuggestion
{
    private const int MaxRows = 1000;

    /// <param name="kind">Null picks the kind too.</param>
    public static ChartSpec For(ColumnBatch batch, ChartKind? kind = null)
    {
        var rows = Math.Min(batch.RowCount, MaxRows);
        var all = batch.Schema.Select((column, index) => new Candidate(column.Name, column.Type,
            Enumerable.Range(0, rows).Select(row => GroupKey.Of(batch.Vectors[index], row)).Distinct().Count())).ToList();
        var numbers = all.Where(column => column.Type.IsNumeric)
            .OrderBy(column => column.IsLabel)
            .ThenByDescending(column => AmountName().IsMatch(column.Name))
            .ThenBy(column => column.Type.IsInteger)
            .ThenBy(column => column.Distinct < 2)
            .ToList();
        var amount = numbers.Find(column => !column.IsLabel);
        var time = all.Find(column => column.Type.IsTemporal && column.Distinct > 1);
        var category = all.Where(column => column != amount && column.Distinct > 1 && IsCategory(column, rows))
            .OrderBy(column => column.Distinct > GroupChart.MaxCategories)
            .ThenBy(column => IdName().IsMatch(column.Name))
            .ThenBy(column => column.Type.IsNumeric)
            .ThenBy(column => column.Type.IsNumeric && !column.IsLabel)
            .FirstOrDefault();

        kind ??= time is not null ? ChartKind.Line : category is null && amount is not null ? ChartKind.Histogram : ChartKind.Bar;
        var value = kind is ChartKind.Scatter or ChartKind.Histogram ? numbers.FirstOrDefault() : amount;
        var key = kind switch
        {
            ChartKind.Histogram => value,
            ChartKind.Scatter => numbers.ElementAtOrDefault(1) ?? time,
            ChartKind.Line or ChartKind.Area => time ?? category,
            _ => category ?? time,
        };
        return new ChartSpec(kind.Value, (key ?? all[0]).Name) { Values = value is null ? [] : [value.Name] };
    }

    private static bool IsCategory(Candidate column, int rows) => column.Type.IsNumeric
        ? column.Type.IsInteger && column.Distinct <= GroupChart.MaxCategories && (column.Distinct < rows || column.IsLabel)
        : !column.Type.IsNested && (column.Distinct <= GroupChart.MaxCategories || column.Distinct <= rows / 2);

    [GeneratedRegex(@"(Id|ID|Key|No)$|(?i:(^|[\W_])(id|key|no)$)")]
    private static partial Regex IdName();

    [GeneratedRegex("(code|zip|year|month|day|date|hour|minute)$", RegexOptions.IgnoreCase)]
    private static partial Regex LabelName();

    [GeneratedRegex("amount|total|revenue|sales|profit|value|count", RegexOptions.IgnoreCase)]
    private static partial Regex AmountName();

    private sealed record Candidate(string Name, DataType Type, int Distinct)
    {
        /// <summary>Its numbers name something, and make no sense added up.</summary>
        public bool IsLabel => IdName().IsMatch(Name) || LabelName().IsMatch(Name);
    }
}
