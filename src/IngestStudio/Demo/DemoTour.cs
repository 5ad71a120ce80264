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

            Which stores matter most to the web shop? Its orders are nested JSON, and the stores' own sales are Parquet files.
            Choose **Run all**, or step through the cells with **Shift+Enter**.

            ## 1. Flatten the orders

            `explode` makes a row of each order line, and dots reach into nested fields. All cells share the temporary view.
            """),
        new(CellLanguage.DuckDb, """
            CREATE OR REPLACE TEMP VIEW order_lines AS
            SELECT orderId, pickup.store.id AS storeId, pickup.store.name AS store,
                   item.name AS product, item.quantity, item.price
            FROM (SELECT *, explode(lines) AS item FROM 'raw/web-shop/orders.json');

            SELECT * FROM order_lines;
            """),
        new(CellLanguage.Markdown, """
            ## 2. Save them as a table

            This writes a Delta table. It appears under **Workspace** in the Data hub, and the write shows in [Monitor](/monitor).
            """),
        new(CellLanguage.DuckDb, "CREATE OR REPLACE TABLE dbo.web_order_lines AS SELECT * FROM order_lines;"),
        new(CellLanguage.Markdown, """
            ## 3. Join the Parquet sales, and chart

            One query reads the table and a folder of files. A cell remembers its chart.
            """),
        new(CellLanguage.DuckDb, $"""
            WITH web AS (SELECT storeId, store, sum(quantity * price) AS revenue
                         FROM dbo.web_order_lines GROUP BY ALL),
                 till AS (SELECT StoreId, sum(TotalAmount) AS revenue
                          FROM '{DemoLake.ParquetFolder}' GROUP BY ALL)
            SELECT store,
                   round(100 * web.revenue / sum(web.revenue) OVER (), 1) AS "% of web orders",
                   round(100 * till.revenue / sum(till.revenue) OVER (), 1) AS "% of store sales"
            FROM web JOIN till USING (storeId)
            ORDER BY till.revenue DESC;
            """)
        {
            View = new ResultView(
                ShowsChart: true, "?aggregate=sum&chart=bar&key=store&values=%2525%20of%20web%20orders,%2525%20of%20store%20sales"),
        },
    ]);
}
