using static System.FormattableString;

namespace IngestStudio.Demo;

/// <summary>The demo's small delimited files: two clean ones, and three as other systems really export them.</summary>
internal static class DemoExports
{
    private static readonly string[] Suppliers =
        ["Alder Works", "Blue Pass Textiles", "\"Crag, Cliff & Co\"", "Driftwood Supply", "Evergreen Metal"];
    private static readonly string[] Notes = ["", "", "", "On time", "Left at dock 2", "\"Late, driver called ahead\"", "Pallet rewrapped"];

    public static void Write(string root)
    {
        WriteRows(root, "raw/reference/products.csv", "\n", [
            "ProductId,Name,Category,Price,Cost",
            .. Catalog.Products.Select(product =>
                Invariant($"{product.Id},{product.Name},{product.Category},{product.Price},{product.Cost}")),
        ]);
        WriteRows(root, "raw/reference/stores.csv", "\n", [
            "StoreId,Name,Region,FloorArea,Opened",
            .. Catalog.Shops.Select(shop => Invariant($"{shop.Id},{shop.Name},{shop.Region},{shop.FloorArea},{shop.Opened:O}")),
        ]);
        WriteRows(root, "raw/legacy/store-targets.txt", ",", ["Store.Region.Quarter.Target.Actual", .. Targets(new Random(DemoLake.Seed))]);
        WriteRows(root, DemoLake.MalformedFile, "\n", [
            "DeliveryId,Date,Supplier,Product,Units,UnitCost,Store,Note", .. Deliveries(new Random(DemoLake.Seed)),
        ]);
        WriteRows(root, "raw/suppliers/price-list.csv", "\r\n", ["ProductId;Description;Category;Cost;MinimumOrder", .. Prices()]);
    }

    private static IEnumerable<string> Targets(Random random) =>
        from shop in Catalog.Shops
        from quarter in Enumerable.Range(1, 4)
        let target = shop.FloorArea * (quarter is 2 or 3 ? 1200 : 900)
        select Invariant($"{shop.Name}.{shop.Region}.Q{quarter}.{target}.{target / 100 * random.Next(82, 119)}");

    private static IEnumerable<string> Deliveries(Random random)
    {
        for (var row = 1; row <= 400; row++)
        {
            var product = Catalog.Products[random.Next(Catalog.Products.Count)];
            var shop = Catalog.Shops[random.Next(Catalog.Shops.Count)].Name;
            var start =
                Invariant($"{70_000 + row},{new DateOnly(2025, 4, 1).AddDays(row / 14):O},{Suppliers[random.Next(Suppliers.Length)]}");
            var goods = Invariant($"{product.Name},{6 * random.Next(1, 21)},{product.Cost}");
            yield return row switch
            {
                4 or 131 => $"{start},{goods},{shop},Two boxes damaged, credit requested",
                9 or 277 => $"{start},{product.Name}",
                14 => $"{start},{goods},{shop},\"Labelled \"fragile\" on one side\"",
                58 => $"{start},{goods},{shop},\"Count differs from the order",
                _ => $"{start},{goods},{shop},{Notes[random.Next(Notes.Length)]}",
            };
        }
    }

    private static IEnumerable<string> Prices() => Catalog.Products.Select((product, row) => row switch
    {
        6 => Invariant($"{product.Id};\"{product.Name} \"family size\"\";{product.Category};{product.Cost};24"),
        17 => Invariant($"{product.Id};{product.Name}; pack of three;{product.Category};{product.Cost};12"),
        40 => Invariant($"{product.Id};\"{product.Name}\";{product.Category}"),
        _ => Invariant($"{product.Id};\"{product.Name}\";{product.Category};{product.Cost};{(product.Cost < 20 ? 24 : 6)}"),
    });

    private static void WriteRows(string root, string address, string terminator, IEnumerable<string> rows)
    {
        using var text = new StreamWriter(DemoLake.CreateFile(root, address));
        foreach (var row in rows)
            text.Write(row + terminator);
    }
}
