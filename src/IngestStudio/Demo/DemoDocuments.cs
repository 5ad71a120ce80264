using System.Text.Json;
using System.Xml.Linq;

namespace IngestStudio.Demo;

/// <summary>The demo's nested JSON and its XML.</summary>
internal static class DemoDocuments
{
    private static readonly string[] Channels = ["web", "web", "web", "app", "app", "phone"];
    private static readonly string[] Tiers = ["Basic", "Basic", "Basic", "Silver", "Silver", "Gold"];
    private static readonly JsonSerializerOptions Indented = new(JsonSerializerDefaults.Web) { WriteIndented = true, NewLine = "\n" };

    public static void Write(string root)
    {
        var random = new Random(DemoLake.Seed);
        using var orders = DemoLake.CreateFile(root, "raw/web-shop/orders.json");
        JsonSerializer.Serialize(orders, Enumerable.Range(1, 500).Select(number => NextOrder(random, number)), Indented);

        using var catalog = DemoLake.CreateFile(root, "raw/web-shop/catalog.xml");
        new XDocument(new XElement("catalog", Catalog.Products.Select(product => Listing(random, product)))).Save(catalog);

        // Of those who bought in the week that the Parquet files hold, so that the two join.
        var buyers = DemoSales.ParquetWeek().SelectMany(day => day.Sales).Select(sale => sale.CustomerId).Distinct();
        using var profiles = DemoLake.CreateFile(root, DemoLake.Profiles);
        JsonSerializer.Serialize(profiles, buyers.Where(id => id % 8 == 0).Order().Select(id => NextProfile(random, id)), Indented);
    }

    private static Order NextOrder(Random random, int number)
    {
        var shop = Catalog.Shops[random.Next(Catalog.Shops.Count)];
        OrderLine[] lines =
        [
            .. random.GetItems<Product>([.. Catalog.Products], random.Next(1, 5))
                .Select(product => new OrderLine(product.Id, product.Name, random.Next(1, 4), product.Price)),
        ];
        return new Order(
            $"W-{48_000 + number}",
            new DateTime(2025, 4, 1, 0, 0, 0, DateTimeKind.Utc).AddSeconds((number * 5100) + random.Next(5100)),
            Channels[random.Next(Channels.Length)],
            new Pickup(new PickupStore(shop.Id, shop.Name, shop.Region), IsExpress: random.Next(5) == 0),
            lines,
            lines.Sum(line => line.Quantity * line.Price));
    }

    private static Profile NextProfile(Random random, int customer) => new(
        customer,
        new Membership(Tiers[random.Next(Tiers.Length)], new DateOnly(2018, 1, 1).AddDays(random.Next(2500))),
        [
            .. random.GetItems<Product>([.. Catalog.Products], random.Next(1, 5)).DistinctBy(product => product.Category)
                .Select(product => new Interest(product.Category, random.Next(1, 60))),
        ]);

    private static XElement Listing(Random random, Product product) => new(
        "product",
        new XAttribute("id", product.Id),
        new XElement("name", product.Name),
        new XElement("category", product.Category),
        new XElement("price", new XAttribute("currency", "EUR"), product.Price),
        new XElement("stock", new XElement("warehouse", random.Next(900)), new XElement("stores", random.Next(240))));

    private sealed record Order(string OrderId, DateTime PlacedAt, string Channel, Pickup Pickup, OrderLine[] Lines, decimal Total);

    private sealed record Pickup(PickupStore Store, bool IsExpress);

    private sealed record PickupStore(int Id, string Name, string Region);

    private sealed record OrderLine(int ProductId, string Name, int Quantity, decimal Price);

    private sealed record Profile(int CustomerId, Membership Membership, Interest[] Interests);

    private sealed record Membership(string Tier, DateOnly Since);

    private sealed record Interest(string Category, int Visits);
}
