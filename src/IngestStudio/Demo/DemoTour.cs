using IngestStudio.Develop;

namespace IngestStudio.Demo;

/// <summary>The notebook that comes with the demo lake.</summary>
internal static class DemoTour
{
    public const string Name = "Tour: from JSON to a chart";

    public static Guid Id { get; } = new("70757200-0000-4000-8000-000000000001");

    public static Document Notebook { get; } = new(IsNotebook: true,
    [
        new(CellLanguage.Markdown, """
            # From JSON to a chart
            What do the web shop's members spend in the stores? Their profiles are nested JSON, and the stores' sales are Parquet files.
            Choose **Run all**, or step through the cells with **Shift+Enter**.

            ## 1. Flatten the profiles
            `explode` makes a row of each interest, and dots reach into nested fields. All cells share the temporary view.
            """),
        new(CellLanguage.DuckDb, $"""
            CREATE OR REPLACE TEMP VIEW flat_profiles AS
            SELECT customerId, membership.tier, membership.since,
                   interest.category, interest.visits
            FROM (SELECT *, explode(interests) AS interest FROM '{DemoLake.Profiles}');

            SELECT * FROM flat_profiles;
            """),
        new(CellLanguage.Markdown, """
            ## 2. Save them as a table
            This writes a Delta table. It appears under **Workspace** in the Data hub, and the write shows in [Monitor](/monitor).
            """),
        new(CellLanguage.DuckDb, "CREATE OR REPLACE TABLE dbo.profiles AS SELECT * FROM flat_profiles;"),
        new(CellLanguage.Markdown, """
            ## 3. Join the Parquet sales, and chart
            One query reads the table and a folder of files. Each member counts under the category that they look at most.
            A cell remembers its chart.
            """),
        new(CellLanguage.DuckDb, $"""
            WITH members AS (SELECT customerId, tier, arg_max(category, (visits, category)) AS favourite
                             FROM dbo.profiles GROUP BY ALL)
            SELECT favourite, tier, sum(TotalAmount) AS revenue
            FROM members JOIN '{DemoLake.ParquetFolder}' USING (customerId)
            GROUP BY ALL
            ORDER BY favourite, tier;
            """)
        {
            View = new ResultView(ShowsChart: true, "?aggregate=sum&chart=bar&key=favourite&series=tier&values=revenue"),
        },
    ]);
}
