namespace IngestStudio.Lake.Tests;

/// <summary>A load that ends removes the empty folders of its table, in which other loads may be about to work.</summary>
public sealed class VanishingFolderTests : IDisposable
{
    private const int Rounds = 1500;
    private static readonly LakePath Table = LakePath.Parse("c/t");
    private static readonly LakePath Folder = Table.Combine("a/b");

    private readonly TempLake _lake = new();

    private ILakeStore Store => _lake.Store;

    public void Dispose() => _lake.Dispose();

    [Fact]
    public void A_folder_that_goes_just_before_it_is_listed_has_no_entries()
    {
        Store.CreateFolder(Folder);
        var listing = Store.ListIfPresent(Folder);
        Store.DeleteEmptyFolders(Folder);

        Assert.Empty(listing);
        Assert.Equal(LakeFault.NotFound, Assert.Throws<LakeException>(() => Store.List(Folder).ToList()).Fault);
    }

    [Fact]
    public void A_listing_goes_on_past_a_folder_that_went_after_it_was_seen()
    {
        Store.CreateFolder(Table.Combine("empty"));
        _lake.Write("c/t/full/deep/x", "x");
        var files = new List<string>();

        foreach (var entry in Store.List(Table, recursive: true))
        {
            if (entry.IsFolder)
                Store.DeleteEmptyFolders(entry.Path);
            else
                files.Add($"{entry.Path}");
        }

        Assert.Equal(["c/t/full/deep/x"], files);
    }

    [Fact]
    public Task Files_are_begun_while_another_tidies() => WhileTidyingAsync(round =>
    {
        using var file = Store.Create(Folder.Child($"{round}"));
        Assert.Single(Directory.GetFiles(_lake.PathOf($"{Folder}")));
    });

    [Fact]
    public Task Locks_are_taken_while_another_tidies() => WhileTidyingAsync(_ =>
    {
        using var held = Store.TryLock(Folder.Child("lock"));
        Assert.NotNull(held);
    });

    [Fact]
    public Task Files_are_moved_in_and_deleted_while_another_tidies() => WhileTidyingAsync(round =>
    {
        var target = Folder.Child($"{round}");
        Store.Move(_lake.Write("c/source", "x").Path, target);
        Assert.Contains(Store.ListIfPresent(Table, recursive: true), entry => entry.Path == target);
        Store.Delete(target);
        Store.DeleteUnpublished(Table, _ => true);
        Store.Delete(Table);
        Assert.Empty(Store.ListIfPresent(Table, recursive: true));
    });

    private async Task WhileTidyingAsync(Action<int> round)
    {
        using var done = new CancellationTokenSource();
        var tidying = OwnThread.RunAsync(() =>
        {
            while (!done.IsCancellationRequested)
                Store.DeleteEmptyFolders(Table);
            return true;
        });
        try
        {
            for (var number = 0; number < Rounds; number++)
                round(number);
        }
        finally
        {
            await done.CancelAsync();
            await tidying;
        }
    }
}
