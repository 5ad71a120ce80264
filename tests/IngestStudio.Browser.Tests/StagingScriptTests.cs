using System.Text.RegularExpressions;
using IngestStudio.Demo;
using IngestStudio.Loads;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

/// <summary>A script as people write it for Synapse.</summary>
public sealed class StagingScriptTests(Chromium chromium)
{
    private const string Columns = """
        ([TransactionId] [uniqueidentifier] NOT NULL, [CustomerId] [int] NOT NULL, [ProductId] [smallint] NOT NULL,
         [Quantity] [tinyint] NOT NULL, [Price] [decimal](9,2) NOT NULL, [TotalAmount] [decimal](9,2) NOT NULL,
         [TransactionDate] [int] NOT NULL, [ProfitAmount] [decimal](9,2) NOT NULL, [Hour] [tinyint] NOT NULL,
         [Minute] [tinyint] NOT NULL, [StoreId] [smallint] NOT NULL)
        """;

    private const string Script = $"""
        CREATE SCHEMA [staging]
        GO
        CREATE TABLE [staging].[Sale] {Columns} WITH (DISTRIBUTION = ROUND_ROBIN, HEAP)
        GO
        CREATE EXTERNAL DATA SOURCE Shop WITH (TYPE = HADOOP, LOCATION = 'abfss://shop@acme.dfs.core.windows.net');
        CREATE EXTERNAL FILE FORMAT [Columns] WITH (FORMAT_TYPE = PARQUET);
        CREATE EXTERNAL TABLE [staging].[Files] {Columns}
        WITH (LOCATION = '/sales%2FYear%3D2025', DATA_SOURCE = Shop, FILE_FORMAT = [Columns])
        GO
        INSERT INTO [staging].[Sale] SELECT * FROM [staging].[Files]
        GO
        TRUNCATE TABLE staging.Sale;
        COPY INTO staging.Sale FROM 'https://acme.dfs.core.windows.net/shop/sales%2FYear%3D2025' WITH (FILE_TYPE = 'PARQUET')
        GO
        CREATE TABLE staging.Visits
        ([Date] [int] NOT NULL, [Visitors] [int] NOT NULL, [North] [int], [East] [int], [South] [int], [West] [int])
        GO
        COPY INTO staging.Visits FROM 'shop/visits.txt' WITH (FILE_TYPE = 'CSV', FIELDTERMINATOR = '.', ROWTERMINATOR = ',')
        GO
        SELECT CONVERT(date, CAST(v.[Date] AS char(8)), 112) AS [Day], v.Visitors, COUNT(*) AS Sales
        FROM staging.Visits v JOIN staging.Sale s(nolock) ON s.TransactionDate = v.[Date]
        GROUP BY v.[Date], v.Visitors ORDER BY v.[Date]
        """;

    private const string Visits = "20250303.31.7.8.9.7,20250302.55.10.15.20.10,20250301.40.10.10.10.10";

    [Fact]
    public async Task Sales_are_staged_by_external_table_and_by_COPY_INTO_and_charted_by_date()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("shop/visits.txt", Visits);
        foreach (var (day, rows) in new[] { (1, 28), (2, 50), (3, 70) })
            WriteSales(site.Lake, day, rows);
        var page = await site.NewScriptAsync("T-SQL");
        await page.Editor().RunAsync(Script);
        await Expect(page.Panel().GetByRole(AriaRole.Status).Last).ToContainTextAsync(new Regex("Succeeded|Failed"));
        await page.Button("Messages").ClickAsync();
        await Expect(page.Messages()).ToBeVisibleAsync();
        Assert.Empty(await page.Messages().GetByRole(AriaRole.Alert).AllTextContentsAsync());

        var runs = await site.Runs.ListAsync(new());
        var filled = runs.Reverse().Where(run => run.Statement is "INSERT" or "COPY INTO");
        Assert.Equal([("INSERT", 148), ("COPY INTO", 148), ("COPY INTO", 3)],
            filled.Select(run => (run.Statement, run.Result!.RowsLoaded)));
        await page.Button("Result").ClickAsync();
        await page.Button("Chart").ClickAsync();
        await Expect(page.Find(AriaRole.Img, "Line chart: Sum of Sales by Day")).ToBeVisibleAsync();
        await page.WaitForFunctionAsync("() => document.querySelector('.js-plotly-plot')?.data?.[0]?.y.join() === '28,50,70'");
        await Expect(page.Locator(".xtick")).ToHaveCountAsync(3);
        await page.Button("Table").ClickAsync();
        await Expect(page.Panel().GetByRole(AriaRole.Gridcell))
            .ToHaveTextAsync(["2025-03-01", "40", "28", "2025-03-02", "55", "50", "2025-03-03", "31", "70"]);
    }

    [Fact]
    public async Task Options_that_do_not_fit_a_file_lead_to_its_doctor_and_its_menu_writes_a_script_that_runs()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("shop/visits.txt", Visits);
        var page = await site.NewScriptAsync("T-SQL");
        await page.Editor().RunAsync("CREATE TABLE v (d int, n int);\nCOPY INTO v FROM 'shop/visits.txt' WITH (FIELDTERMINATOR = '.')");
        await Expect(page.Messages().GetByRole(AriaRole.Alert)).ToContainTextAsync("row terminator", new() { IgnoreCase = true });
        await page.Link("Open in the file doctor").ClickAsync();
        await Expect(page).ToHaveURLAsync("/data/local/shop/visits.txt?view=doctor");

        await page.GotoAsync("/data/local/shop/visits.txt?delimiter=.&row-terminator=,");
        await page.Button("More actions").ClickAsync();
        await page.ChooseAsync("Bulk load");
        await page.Button("Run").ClickAsync();
        await Expect(page.Cell("55")).ToBeVisibleAsync();
    }

    private static void WriteSales(TempLake lake, int day, int rows)
    {
        var sales = Enumerable.Range(0, rows).Select(i => $"{Guid.NewGuid()},{i},1001,2,4.50,9.00,2025030{day},1.25,9,{i},101\n");
        lake.Write($"made/{day}.csv", $"{SalesGenerator.Header}\n{string.Concat(sales)}");
        new LoadJob(new() { Source = $"made/{day}.csv", Target = $"made/{day}" }, lake.Resolver).Run();
        var written = Directory.GetFiles(lake.PathOf($"made/{day}"), "*.parquet").Single();
        lake.Write($"shop/sales/Year=2025/Quarter=Q1/Month=3/Day=2025030{day}/sales.parquet", File.ReadAllBytes(written));
    }
}
