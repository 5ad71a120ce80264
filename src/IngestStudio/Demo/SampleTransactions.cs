using System.Text;
using IngestStudio.Topics.Events;
using static System.FormattableString;

namespace IngestStudio.Demo;

/// <summary>Card payments in the demo's stores, as events. The same arguments give the same events.</summary>
internal static class SampleTransactions
{
    public const int Count = 200;
    public const int LateCount = 3;

    public const string Schema = "transactionId long, time timestamp, storeId int, store string, region string, product string, "
        + "quantity int, amount decimal(9,2)";

    /// <summary>Payments of the minute before <paramref name="now"/>, among them a few late ones and a message that is cut off.</summary>
    public static IEnumerable<TopicEvent> Of(DateTimeOffset now)
    {
        var firstId = now.ToUnixTimeMilliseconds() * 1000;
        var random = new Random((int)(firstId % int.MaxValue));
        for (var i = 0; i < Count; i++)
        {
            var delay = i % (Count / LateCount) == 50 ? TimeSpan.FromMinutes(20) : TimeSpan.FromSeconds(i % 10 == 9 ? random.Next(45) : 0);
            var body = Body(random, firstId + i, now.AddMinutes((i - Count) / (double)Count) - delay);
            yield return Event(i, now, i == Count - 10 ? body[..(body.Length / 2)] : body);
        }
    }

    /// <summary>Sound payments of the ten minutes before <paramref name="now"/>, in order.</summary>
    public static IEnumerable<TopicEvent> Before(DateTimeOffset now)
    {
        const int Minutes = 10, Payments = Minutes * Count / 2;
        var random = new Random(Payments);
        for (var i = 0; i < Payments; i++)
        {
            var time = now.AddMinutes((i - Payments) * Minutes / (double)Payments);
            yield return Event(i, time, Body(random, time.ToUnixTimeMilliseconds() * 1000, time));
        }
    }

    public static byte[] Body(Random random, long id, DateTimeOffset time)
    {
        // Both lists start with the busiest.
        var (shop, product) = (Favouring(Catalog.Shops), Favouring(Catalog.Products));
        var quantity = random.Next(4) == 0 ? random.Next(2, 5) : 1;
        return Encoding.UTF8.GetBytes(
            Invariant($$"""{"transactionId":{{id}},"time":"{{time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.fff}}Z","storeId":{{shop.Id}},""")
            + $"\"store\":\"{shop.Name}\",\"region\":\"{shop.Region}\",\"product\":\"{product.Name}\","
            + Invariant($"\"quantity\":{quantity},\"amount\":{quantity * product.Price:0.00}}}"));

        T Favouring<T>(IReadOnlyList<T> items) => items[Math.Min(random.Next(items.Count), random.Next(items.Count))];
    }

    private static TopicEvent Event(int number, DateTimeOffset sent, byte[] body) => new(-1, -1, sent, $"till-{number % 24:00}", body);
}
