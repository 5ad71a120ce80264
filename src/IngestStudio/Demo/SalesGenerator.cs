using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace IngestStudio.Demo;

internal readonly record struct Sale(
    Guid TransactionId, int CustomerId, Product Product, int Quantity, DateOnly Date, int Hour, int Minute, int StoreId)
{
    public decimal TotalAmount => Product.Price * Quantity;

    public decimal ProfitAmount => (Product.Price - Product.Cost) * Quantity;

    /// <summary>The date as the number yyyyMMdd.</summary>
    public int TransactionDate => (Date.Year * 10_000) + (Date.Month * 100) + Date.Day;
}

/// <summary>Makes sales rows of 11 columns and about 88 bytes. A seed and a day always give the same rows.</summary>
internal sealed class SalesGenerator(int seed)
{
    public const string Header =
        "TransactionId,CustomerId,ProductId,Quantity,Price,TotalAmount,TransactionDate,ProfitAmount,Hour,Minute,StoreId";

    private const int OpeningHour = 8;
    private const int MaxRowBytes = 160;
    private const int RowsPerChunk = 200_000;

    // Trade peaks at lunch and after work, at weekends, in summer and before the holidays.
    private static readonly int[] HourOfDraw =
        [.. new[] { 2, 4, 6, 8, 12, 11, 7, 7, 9, 13, 12, 6, 3 }.SelectMany((share, hour) => Enumerable.Repeat(OpeningHour + hour, share))];

    private static readonly double[] TradeByWeekday = [1.15, 0.75, 0.8, 0.85, 0.9, 1.1, 1.45];
    private static readonly double[] TradeByMonth = [0.7, 0.7, 0.85, 1, 1.15, 1.3, 1.35, 1.2, 0.95, 0.8, 0.9, 1.25];
    private static readonly int[] QuantityOfDraw = [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 6];

    /// <summary>Shares out exactly <paramref name="rows"/> over the days, with more on busy ones.</summary>
    public static IEnumerable<(DateOnly Day, int Rows)> Spread(DateOnly first, int days, long rows)
    {
        var dates = Enumerable.Range(0, days).Select(first.AddDays).ToArray();
        var (total, sum, given) = (dates.Sum(TradeOn), 0.0, 0L);
        foreach (var day in dates)
        {
            sum += TradeOn(day);
            var due = (long)Math.Round(rows * (sum / total));
            yield return (day, (int)(due - given));
            given = due;
        }
    }

    /// <summary>One day's sales, in order of time.</summary>
    public IEnumerable<Sale> Day(DateOnly day, int rows)
    {
        var random = new Random(unchecked((seed * 1_000_003) + (day.DayNumber * 7919)));
        var id = new byte[16];
        var perHour = new int[24];
        for (var i = 0; i < rows; i++)
            perHour[HourOfDraw[random.Next(HourOfDraw.Length)]]++;

        for (var hour = 0; hour < perHour.Length; hour++)
        {
            for (var i = 0; i < perHour[hour]; i++)
            {
                random.NextBytes(id);
                (id[7], id[8]) = ((byte)((id[7] & 0x0F) | 0x40), (byte)((id[8] & 0x3F) | 0x80));
                yield return new Sale(
                    new Guid(id),
                    100_000 + Skewed(random, 900_000),
                    Catalog.Products[Skewed(random, Catalog.Products.Count)],
                    QuantityOfDraw[random.Next(QuantityOfDraw.Length)],
                    day,
                    hour,
                    (int)((i + random.NextDouble()) * 60 / perHour[hour]),
                    Catalog.Shops[Skewed(random, Catalog.Shops.Count)].Id);
            }
        }
    }

    /// <summary>Writes a header and the days' rows, made on all cores.</summary>
    public void WriteCsv(Stream output, IReadOnlyList<(DateOnly Day, int Rows)> days)
    {
        output.Write(Encoding.UTF8.GetBytes(Header + "\n"));
        var daysPerChunk = Math.Max(Environment.ProcessorCount, RowsPerChunk / Math.Max(1, days.Max(day => day.Rows)));
        var buffers = Enumerable.Range(0, daysPerChunk).Take(days.Count).Select(_ => new ArrayBufferWriter<byte>()).ToArray();
        foreach (var chunk in days.Chunk(daysPerChunk))
        {
            Parallel.For(0, chunk.Length, i => Format(Day(chunk[i].Day, chunk[i].Rows), buffers[i]));
            foreach (var buffer in buffers)
            {
                output.Write(buffer.WrittenSpan);
                buffer.ResetWrittenCount();
            }
        }
    }

    private static void Format(IEnumerable<Sale> sales, ArrayBufferWriter<byte> buffer)
    {
        foreach (var sale in sales)
        {
            Utf8.TryWrite(
                buffer.GetSpan(MaxRowBytes),
                CultureInfo.InvariantCulture,
                $"{sale.TransactionId},{sale.CustomerId},{sale.Product.Id},{sale.Quantity},{sale.Product.Price},{sale.TotalAmount},"
                + $"{sale.TransactionDate},{sale.ProfitAmount},{sale.Hour},{sale.Minute},{sale.StoreId}\n",
                out var written);
            buffer.Advance(written);
        }
    }

    private static double TradeOn(DateOnly day) => TradeByWeekday[(int)day.DayOfWeek] * TradeByMonth[day.Month - 1];

    /// <summary>A number below <paramref name="count"/>; the lowest are four times as likely as the highest.</summary>
    private static int Skewed(Random random, int count)
    {
        var draw = random.NextDouble();
        return (int)(count * draw * (0.4 + (0.6 * draw)));
    }
}
