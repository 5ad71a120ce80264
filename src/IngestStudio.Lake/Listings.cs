namespace IngestStudio.Lake;

internal static class Listings
{
    /// <summary>Nothing for a folder that is missing from the start. One that goes between two pages is still an error.</summary>
    public static IEnumerable<T> UnlessMissing<T>(IEnumerable<T> listing)
    {
        using var entries = listing.GetEnumerator();
        bool hasMore;
        try
        {
            hasMore = entries.MoveNext();
        }
        catch (LakeException error) when (error.Fault is LakeFault.NotFound or LakeFault.InvalidPath)
        {
            yield break;
        }

        for (; hasMore; hasMore = entries.MoveNext())
            yield return entries.Current;
    }
}
