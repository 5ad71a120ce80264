using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using static System.FormattableString;

namespace IngestStudio.Demo;

/// <summary>The demo's sales: last year in one large file, a week of March as Parquet, and April as a file a day.</summary>
internal static class DemoSales
{
    private static readonly SalesGenerator Generator = new(DemoLake.Seed);
    private static readonly DataType Money = DataType.Decimal(9, 2);
    private static readonly DateOnly Epoch = DateOnly.FromDateTime(DateTime.UnixEpoch);

    // Every column after the id, with its value as a vector holds it.
    private static readonly (Column Column, Func<Sale, long> Value)[] Numbers =
    [
        (new("CustomerId", DataType.Integer), sale => sale.CustomerId),
        (new("ProductId", DataType.Integer), sale => sale.Product.Id),
        (new("Quantity", DataType.Integer), sale => sale.Quantity),
        (new("Price", Money), sale => (long)(sale.Product.Price * 100)),
        (new("TotalAmount", Money), sale => (long)(sale.TotalAmount * 100)),
        (new("TransactionDate", DataType.Date), sale => sale.Date.DayNumber - Epoch.DayNumber),
        (new("ProfitAmount", Money), sale => (long)(sale.ProfitAmount * 100)),
        (new("Hour", DataType.Integer), sale => sale.Hour),
        (new("Minute", DataType.Integer), sale => sale.Minute),
        (new("StoreId", DataType.Integer), sale => sale.StoreId),
    ];

    public static void Write(string root, int largeFileRows)
    {
        foreach (var day in SalesGenerator.Spread(new DateOnly(2025, 4, 1), days: 30, rows: 60_000))
            WriteDay(root, day);
        foreach (var (day, sales) in ParquetWeek())
            WriteParquet(root, day, sales);
        using var large = DemoLake.CreateFile(root, DemoLake.LargeFile);
        Generator.WriteCsv(large, [.. SalesGenerator.Spread(new DateOnly(2024, 1, 1), days: 366, largeFileRows)]);
    }

    public static IEnumerable<(DateOnly Day, IEnumerable<Sale> Sales)> ParquetWeek() =>
        SalesGenerator.Spread(new DateOnly(2025, 3, 25), days: 7, rows: 12_000).Select(day => (day.Day, Generator.Day(day.Day, day.Rows)));

    private static void WriteDay(string root, (DateOnly Day, int Rows) day)
    {
        var address = Invariant($"{DemoLake.SalesMonth}/sales-{day.Day:yyyyMMdd}.csv");
        using var file = DemoLake.CreateFile(root, address);
        if (address != DemoLake.BrokenFile)
        {
            Generator.WriteCsv(file, [day]);
            return;
        }

        using var whole = new MemoryStream();
        Generator.WriteCsv(whole, [day]);
        var rows = Encoding.UTF8.GetString(whole.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1);
        file.Write(Encoding.UTF8.GetBytes(string.Join(',', rows)));
    }

    private static void WriteParquet(string root, DateOnly day, IEnumerable<Sale> sales)
    {
        var batch = new ColumnBatch(new Schema([new("TransactionId", DataType.Text), .. Numbers.Select(number => number.Column)]));
        foreach (var sale in sales)
        {
            ((BytesVector)batch.Vectors[0]).Append(sale.TransactionId.ToString());
            for (var i = 0; i < Numbers.Length; i++)
                ((FixedVector<long>)batch.Vectors[i + 1]).Append(Numbers[i].Value(sale));
            batch.RowCount++;
        }

        using var file = DemoLake.CreateFile(
            root, $"{DemoLake.ParquetFolder}/Year={day.Year}/Month={day.Month}/Day={day.Day}/sales.parquet");
        var writer = new ParquetFileWriter(file, batch.Schema);
        writer.Write(batch);
        writer.Finish();
    }
}
