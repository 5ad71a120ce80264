using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;

namespace IngestStudio.AzureStorage.Tests;

/// <summary>What every store promises.</summary>
public abstract class StoreContract : IDisposable
{
    private readonly TestLake _lake;
    private readonly IDisposable? _owned;

    private protected StoreContract(ILakeStore store, IDisposable? owned = null) => (_lake, _owned) = (new TestLake(store), owned);

    private ILakeStore Store => _lake.Store;

    public void Dispose()
    {
        _lake.Dispose();
        _owned?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void Files_and_folders_are_found_as_they_are_listed()
    {
        foreach (var path in new[] { "a/b/c.csv", "a.csv", "a-1/d", "a/y=1 %20+#é&.txt" })
            _lake.Write(path, path);
        Store.CreateFolder(_lake["a/empty"].Path);

        Assert.Equal("a-1/ a.csv a/", _lake.Names(recursive: false));
        Assert.Equal("b/ b/c.csv empty/ y=1 %20+#é&.txt", _lake.Names("a"));
        Assert.Equal("", _lake.Names("a/empty"));
        Assert.Equal("a/y=1 %20+#é&.txt", _lake.Read("a/y=1 %20+#é&.txt"));
        Assert.All(Store.List(_lake[""].Path, recursive: true), entry => Assert.Equal(Shape(entry), Shape(Store.Find(entry.Path)!)));
        Assert.True(_lake[""].Find()!.IsFolder);
        Assert.Null(_lake["a/b"].FindFile());
        Assert.Equal(["c.csv"], Glob.Expand(_lake["*/*/*.csv"]).Select(entry => entry.Path.Name));

        static object Shape(LakeEntry entry) => entry.IsFolder ? entry.Path : entry;
    }

    [Fact]
    public void What_is_missing_is_null_empty_or_an_error_that_names_it()
    {
        Assert.Null(_lake[""].Find());
        Assert.Null(_lake["a/b"].Find());
        Assert.Empty(Store.ListIfPresent(_lake["a"].Path));
        Store.Delete(_lake["a"].Path);
        _lake.Write("ab", "x");

        Assert.Null(_lake["a"].Find());
        Assert.Empty(Store.ListIfPresent(_lake["ab/c"].Path));
        var error = Assert.Throws<LakeException>(() => _lake.Names("a"));
        Assert.Equal(LakeFault.NotFound, error.Fault);
        Assert.Contains($"{_lake.Container}/a", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(65_537)]
    [InlineData((8 << 20) + 5)]
    public void A_file_is_unseen_until_published_and_reads_back_from_any_place(int length)
    {
        var bytes = TestLake.Noise(length);
        using (var abandoned = Store.Create(_lake["f"].Path))
            abandoned.Content.Write(bytes);
        using var pending = Store.Create(_lake["f"].Path);
        pending.Content.Write(bytes);
        Assert.Null(_lake["f"].Find());
        Assert.True(pending.TryPublish());

        var file = _lake["f"].GetFile();
        using var copy = new MemoryStream();
        using var stream = file.OpenRead();
        stream.CopyTo(copy, 50_000);
        Assert.True(bytes.AsSpan().SequenceEqual(copy.ToArray()));
        Assert.Equal(bytes[(length / 2)..Math.Min(length, (length / 2) + 70_000)], file.ReadRange(length / 2, 70_000));
    }

    [Fact]
    public void Of_racing_writers_exactly_one_publishes()
    {
        for (var round = 0; round < 4; round++)
        {
            var winners = Enumerable.Range(0, 5).AsParallel().WithDegreeOfParallelism(5).Where(writer =>
            {
                using var file = Store.Create(_lake[$"{round}"].Path);
                file.Content.WriteByte((byte)('0' + writer));
                return file.TryPublish();
            }).ToList();
            Assert.Equal($"{Assert.Single(winners)}", _lake.Read($"{round}"));
        }
    }

    [Fact]
    public void Only_the_listed_version_is_read_or_replaced()
    {
        var first = _lake.Write("f", "first").GetFile();
        using var second = Store.Create(first.Entry.Path);
        second.Content.Write("the second"u8);
        second.Replace(first.Entry.Version);
        using var third = Store.Create(first.Entry.Path);

        Assert.Equal(LakeFault.Changed, Assert.Throws<LakeException>(() => first.ReadRange(0, 5)).Fault);
        Assert.Equal(LakeFault.Changed, Assert.Throws<LakeException>(() => third.Replace(first.Entry.Version)).Fault);
        Assert.Equal("the second", _lake.Read("f"));
    }

    [Fact]
    public void Moves_never_overwrite_and_a_delete_spares_names_that_start_alike()
    {
        foreach (var path in new[] { "a/1", "a/b/2 %+é", "ab", "c" })
            _lake.Write(path, path);
        Store.CreateFolder(_lake["a/empty"].Path);
        Assert.Equal(LakeFault.AlreadyExists, Assert.Throws<LakeException>(() => Store.Move(_lake["c"].Path, _lake["ab"].Path)).Fault);
        Assert.Equal(LakeFault.AlreadyExists, Assert.Throws<LakeException>(() => Store.Move(_lake["c"].Path, _lake["a"].Path)).Fault);
        Assert.Equal(LakeFault.InvalidPath, Assert.Throws<LakeException>(() => Store.Move(_lake["a"].Path, _lake["a/in"].Path)).Fault);
        Store.Move(_lake["a"].Path, _lake["c2"].Path);
        Store.Move(_lake["c"].Path, _lake["c2x/c"].Path);

        Assert.Equal("ab c2/ c2/1 c2/b/ c2/b/2 %+é c2/empty/ c2x/ c2x/c", _lake.Names());
        Assert.Equal("a/b/2 %+é", _lake.Read("c2/b/2 %+é"));
        Store.Delete(_lake["c2"].Path);
        Store.Delete(_lake["ab"].Path);
        Store.DeleteEmptyFolders(_lake["c2x"].Path);
        Assert.Equal("c2x/ c2x/c", _lake.Names());
    }

    [Fact]
    public void A_lock_has_one_holder_at_a_time()
    {
        for (var round = 0; round < 2; round++)
        {
            using var held = Store.TryLock(_lake["t/lock"].Path);
            Assert.NotNull(held);
            Assert.Null(Store.TryLock(_lake["t/lock"].Path));
        }
    }

    [Fact]
    public void Racing_loads_each_commit_once()
    {
        var load = new LoadDefinition { Source = $"{_lake.Write("in.csv", "id\n1\n").Path}", Target = $"{_lake["t"].Path}" };
        new LoadJob(load, LakeResolver.Within(Store)).Run();
        var versions = Enumerable.Range(0, 3).AsParallel().WithDegreeOfParallelism(3)
            .Select(_ => new LoadJob(load with { Mode = WriteMode.Append }, LakeResolver.Within(Store)).Run().Version).ToList();

        Assert.Equal([1, 2, 3], versions.Order());
        Assert.Equal(["1", "1", "1", "1"], Table.Of(LakeData.Open(_lake["t"], ReadOptions.Detect)).Rows);
    }
}

public sealed class LocalContract : StoreContract
{
    public LocalContract()
        : this(new TempLake())
    {
    }

    private LocalContract(TempLake lake)
        : base(lake.Store, lake)
    {
    }
}

/// <summary>On Azurite, or on the account that INGESTSTUDIO_TEST_STORAGE names.</summary>
public sealed class AccountContract() : StoreContract(
    Environment.GetEnvironmentVariable("INGESTSTUDIO_TEST_STORAGE") is { Length: > 0 } real && StorageSettings.Parse(real) is var account
        ? new AzureStore(account.Settings, account.Secret, new AzureAccess { Cache = new BlockCache(0) })
        : TestLake.OnAzurite());

/// <summary>Two in three requests fail the first time, in each of the ways in turn.</summary>
public sealed class FaultyContract : StoreContract
{
    private static readonly Fault[] Turns =
        [Fault.ReplyLost, Fault.Busy, Fault.None, Fault.ReplyCutShort, Fault.CutBeforeRequest, Fault.None];

    public FaultyContract()
        : this(new FaultProxy())
    {
    }

    private FaultyContract(FaultProxy proxy)
        : base(TestLake.OnAzurite(proxy.Url), proxy)
    {
        var turn = 0;
        proxy.Choose = passage => passage.IsRepeat ? Fault.None : Turns[Interlocked.Increment(ref turn) % Turns.Length];
    }
}
