using System.Globalization;
using System.Text.Json;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>
/// Numbered JSON files beside a table. A commit names one in a mark (a <c>txn</c> action in Delta), so a page counts exactly if the
/// rows that it describes were committed.
/// </summary>
internal sealed class MarkedPages(LakeLocation folder, string mark)
{
    public string Mark => mark;

    public LakeLocation At(long number, string extension = "json") => folder.Combine($"{number}.v1.{extension}");

    /// <summary>Null if the page is missing or damaged.</summary>
    /// <exception cref="LoadException">Newer pages stand in its place.</exception>
    public T? TryRead<T>(long number)
        where T : class
    {
        var page = StoredJson.TryRead<T>(At(number));
        if (page is null)
            FormatVersions.RefuseNewerIn(folder);
        return page;
    }

    /// <param name="newest">The page that counts so far.</param>
    /// <param name="refersTo">The newest of the earlier pages that the new one still needs.</param>
    public StagedPage Stage<T>(T page, long? newest, long? refersTo = null)
    {
        // Numbers come from the clock, so that runs that race or die never share one.
        for (var number = Math.Max((newest ?? 0) + 1, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()); ; number++)
        {
            using var file = folder.Store.Create(At(number).Path);
            JsonSerializer.Serialize(file.Content, page, LoadDefinition.Json);
            if (file.TryPublish())
                return new StagedPage(this, newest, number, refersTo);
        }
    }

    /// <summary>Deletes the pages whose numbers lie between these two, with their side files.</summary>
    public void DeleteBetween(long above, long below)
    {
        foreach (var entry in folder.Store.ListIfPresent(folder.Path).ToList())
        {
            var stem = entry.Path.Name.Split('.')[0];
            if (long.TryParse(stem, CultureInfo.InvariantCulture, out var number) && number > above && number < below)
                folder.Store.Delete(entry.Path);
        }
    }
}

/// <summary>A page that is written, and waits for its commit.</summary>
internal sealed record StagedPage(MarkedPages Pages, long? Replaces, long Number, long? RefersTo)
{
    /// <summary>After a commit that surely failed.</summary>
    public void Withdraw() => Pages.DeleteBetween(Number - 1, Number + 1);

    /// <summary>After the commit: removes the pages that it has replaced, and those of runs that died.</summary>
    public void Confirm() => Pages.DeleteBetween(RefersTo ?? 0, Number);
}
