namespace IngestStudio.Lake.Tests;

public sealed class LocalStoreTests : IDisposable
{
    private readonly TempLake _lake = new();
    private readonly TempLake _outside = new();

    public void Dispose()
    {
        _lake.Dispose();
        _outside.Dispose();
    }

    [Theory]
    [InlineData("../x")]
    [InlineData("a/../../x")]
    [InlineData("a/\0")]
    public void A_path_cannot_climb(string text) =>
        Assert.Equal(LakeFault.InvalidPath, Assert.Throws<LakeException>(() => LakePath.Parse(text)).Fault);

    [Fact]
    public void Links_that_lead_out_are_neither_listed_nor_followed()
    {
        _outside.Write("secret.txt", "s");
        _lake.Write("c/own.txt", "o");
        Directory.CreateSymbolicLink(_lake.PathOf("c/out"), _outside.Root);
        File.CreateSymbolicLink(_lake.PathOf("c/file"), Path.GetRelativePath(_lake.PathOf("c"), _outside.PathOf("secret.txt")));
        File.CreateSymbolicLink(_lake.PathOf("c/inside"), "own.txt");
        Directory.CreateSymbolicLink(_lake.PathOf("c/loop"), "loop");

        Assert.Equal(["c", "c/inside", "c/own.txt"], _lake.Store.List(LakePath.Root, recursive: true)
            .Select(entry => entry.Path.ToString()).Order());
        Assert.Throws<LakeException>(() => _lake["c/out/secret.txt"].Find());
        Assert.Throws<LakeException>(() => _lake["c/file"].GetFile());
        Assert.Throws<LakeException>(() => _lake.Store.Create(LakePath.Parse("c/out/new.txt")));
        Assert.Throws<LakeException>(() => _lake.Store.Delete(LakePath.Parse("c/out/secret.txt")));
        Assert.Throws<LakeException>(() => _lake.Store.Move(LakePath.Parse("c/own.txt"), LakePath.Parse("c/out/own.txt")));
        _lake.Store.Delete(LakePath.Parse("c"));
        Assert.Equal(["secret.txt"], Directory.GetFiles(_outside.Root).Select(Path.GetFileName));
    }

    [Fact]
    public void A_file_is_unseen_until_published_and_gone_if_abandoned()
    {
        using (var file = _lake.Store.Create(LakePath.Parse("c/a.txt")))
        {
            file.Content.Write("x"u8);
            Assert.Empty(_lake.Store.List(LakePath.Parse("c")));
        }

        Assert.Empty(Directory.GetFileSystemEntries(_lake.PathOf("c")));
    }

    [Fact]
    public void Of_racing_writers_exactly_one_publishes()
    {
        for (var round = 0; round < 30; round++)
        {
            var path = LakePath.Parse($"c/{round}");
            var winners = Enumerable.Range(0, 6).AsParallel().Where(writer =>
            {
                using var file = _lake.Store.Create(path);
                file.Content.WriteByte((byte)writer);
                return file.TryPublish();
            }).ToList();
            Assert.Equal([(byte)Assert.Single(winners)], File.ReadAllBytes(_lake.PathOf($"{path}")));
        }
    }

    [Fact]
    public void A_changed_file_is_neither_read_on_nor_replaced()
    {
        var file = _lake.Write("c/a.txt", "first").GetFile();
        using var stream = file.OpenRead();
        File.AppendAllText(_lake.PathOf("c/a.txt"), " and more");
        using var pending = _lake.Store.Create(file.Entry.Path);

        Assert.Equal(LakeFault.Changed, Assert.Throws<LakeException>(() => stream.ReadByte()).Fault);
        Assert.Equal(LakeFault.Changed, Assert.Throws<LakeException>(() => pending.Replace(file.Entry.Version)).Fault);
        Assert.Equal("first and more", File.ReadAllText(_lake.PathOf("c/a.txt")));
    }

    [Fact]
    public void A_move_never_overwrites()
    {
        var (first, second) = (_lake.Write("c/a", "1"), _lake.Write("c/b", "2"));
        Assert.Equal(LakeFault.AlreadyExists, Assert.Throws<LakeException>(() => _lake.Store.Move(first.Path, second.Path)).Fault);
        Assert.Equal("2", File.ReadAllText(_lake.PathOf("c/b")));
    }

    [Theory]
    [InlineData("c/*.csv", "c/a.csv")]
    [InlineData("c/**/*.csv", "c/a.csv c/y=1/b.csv c/y=2/deep/c.csv")]
    [InlineData("c/y=?", "c/y=1/b.csv c/y=2/deep/c.csv")]
    [InlineData("c/(*).txt", "c/(1).txt")]
    public void Globs_match_names_and_folders(string pattern, string expected)
    {
        foreach (var path in new[] { "c/a.csv", "c/(1).txt", "c/y=1/b.csv", "c/y=2/deep/c.csv" })
            _lake.Write(path, "x");
        Assert.Equal(expected,
            string.Join(' ', Glob.Expand(_lake[pattern]).Select(entry => entry.Path.ToString()).Order(StringComparer.Ordinal)));
    }
}
