using IngestStudio.Components.Grid;
using IngestStudio.Develop;
using IngestStudio.Tests.Server;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Develop;

/// <summary>Runs SQL as a tab does.</summary>
internal static class StudioScripts
{
    public static T Get<T>(this TestStudio studio)
        where T : notnull => studio.Services.GetRequiredService<T>();

    public static async Task<QueryOutput> RunAsync(this TestStudio studio, string text, CellLanguage dialect = CellLanguage.DuckDb)
    {
        using var runner = ScriptRunner.Create(studio.Services);
        var output = new QueryOutput();
        await runner.RunAsync(text, dialect, output, () => { });
        return output;
    }

    /// <summary>The last result's rows, their cells joined by <c>|</c>.</summary>
    public static async Task<string[]> LinesAsync(this QueryOutput output, GridWindow? window = null)
    {
        Assert.True(output.State == QueryState.Succeeded, $"{output.Error}");
        var result = output.Results[^1];
        var rows = await result.ReadAsync(window ?? new GridWindow(0, result.RowCount, 0, result.Columns.Count), CancellationToken.None);
        return [.. rows.Select(row => string.Join('|', row.Cells.Select(cell => cell ?? "null")))];
    }
}
