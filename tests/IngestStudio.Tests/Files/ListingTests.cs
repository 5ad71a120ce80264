using IngestStudio.Files;

namespace IngestStudio.Tests.Files;

public sealed class ListingTests : IDisposable
{
    private readonly TempLake _lake = new();

    public ListingTests()
    {
        foreach (var name in new[] { "Day=10/a.csv", "Day=2/b.CSV", "b9.txt", "B10.csv", "a.json" })
            _lake.Write($"raw/{name}", name);
    }

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData("", false, "Day=2 Day=10 a.json b9.txt B10.csv")]
    [InlineData("b", false, "b9.txt B10.csv")]
    [InlineData("*.csv", true, "B10.csv Day=2/b.CSV Day=10/a.csv")]
    [InlineData("day=?/*", true, "Day=2/b.CSV")]
    public void A_search_takes_part_of_a_name_or_a_pattern(string search, bool recursive, string expected)
    {
        var listing = Listing.Read(_lake["raw"], search, recursive, CancellationToken.None);
        Assert.Equal(expected, string.Join(' ', listing.Sorted().Select(listing.NameOf)));
        Assert.Equal(listing.Entries, Listing.Read(_lake["raw"], "", recursive, CancellationToken.None)
            .Narrow(search, CancellationToken.None).Entries);
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(5, false)]
    public void A_listing_says_when_it_stops_short(int limit, bool isCut)
    {
        var listing = Listing.Read(_lake["raw"], "", recursive: false, CancellationToken.None, limit);
        Assert.Equal((limit, isCut), (listing.Entries.Count, listing.IsCut));
    }
}
