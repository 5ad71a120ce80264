namespace IngestStudio.Demo;

internal sealed record Product(int Id, string Name, string Category, decimal Price, decimal Cost);

internal sealed record Shop(int Id, string Name, string Region, int FloorArea, DateOnly Opened);

/// <summary>The products and stores of an invented chain that sells outdoor gear.</summary>
internal static class Catalog
{
    private static readonly (string Name, string Category, decimal Price)[] Kinds =
    [
        ("Trail Mix", "Food", 4), ("Wool Socks", "Clothing", 12), ("Water Bottle", "Kitchen", 14), ("Headlamp", "Lighting", 22),
        ("Camp Meal", "Food", 8), ("Base Layer", "Clothing", 32), ("Dry Bag", "Packs", 18), ("Camp Mug", "Kitchen", 10),
        ("Daypack", "Packs", 48), ("Lantern", "Lighting", 28), ("Rain Jacket", "Clothing", 85), ("Gas Stove", "Kitchen", 42),
        ("Sleeping Mat", "Shelter", 55), ("Hiking Boots", "Clothing", 110), ("Sleeping Bag", "Shelter", 120), ("Tent", "Shelter", 190),
    ];

    private static readonly string[] Lines =
        ["Meadow", "Creek", "Birch", "Fjord", "Canyon", "Heather", "Granite", "Tundra", "Ridge", "Cairn", "Glacier", "Summit"];

    private static readonly string[] Places =
    [
        "Harbourside", "Old Town", "Central Station", "Northgate", "Lakeview", "Mill Quarter",
        "Riverside", "Airport", "Market Square", "Hillcrest", "Pine Valley", "Lighthouse Point",
    ];

    private static readonly string[] Regions = ["North", "East", "South", "West"];

    /// <summary>Best sellers first.</summary>
    public static IReadOnlyList<Product> Products { get; } = [.. Enumerable.Range(0, Kinds.Length * Lines.Length).Select(ProductAt)];

    /// <summary>Busiest first.</summary>
    public static IReadOnlyList<Shop> Shops { get; } =
    [
        .. Places.Select((place, i) =>
            new Shop(101 + i, place, Regions[i % Regions.Length], 1450 - (95 * i), new DateOnly(2011, 3, 1).AddMonths(13 * i))),
    ];

    private static Product ProductAt(int index)
    {
        var (kind, line) = (Kinds[index / Lines.Length], index % Lines.Length);
        var price = Math.Round(kind.Price * (1 + (0.07m * line))) + (line % 3 == 0 ? 0.49m : 0.99m);
        return new Product(
            1001 + index, $"{Lines[line]} {kind.Name}", kind.Category, price, Math.Round(price * (0.55m + (0.03m * (index % 7))), 2));
    }
}
