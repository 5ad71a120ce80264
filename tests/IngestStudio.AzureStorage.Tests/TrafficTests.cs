using System.Text;
using Azure.Storage.Blobs;
using Azure.Storage.Sas;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;

namespace IngestStudio.AzureStorage.Tests;

/// <summary>What goes over the wire to Azurite, and what happens when it breaks.</summary>
public sealed class TrafficTests : IDisposable
{
    private const int CacheBytes = 1 << 20;

    private readonly FaultProxy _proxy = new();
    private readonly AzureAccess _access = TestLake.Access(CacheBytes);
    private readonly TestLake _lake;

    public TrafficTests() => _lake = new TestLake(TestLake.OnAzurite(_proxy.Url, _access));

    private LoadDefinition Load => new() { Source = $"{_lake["in.csv"].Path}", Target = $"{_lake["t"].Path}", Mode = WriteMode.Append };

    private BlobContainerClient Container => new(Azurite.ConnectionString, _lake.Container, new() { TrimBlobNameSlashes = false });

    public void Dispose()
    {
        _proxy.Choose = _ => Fault.None;
        _lake.Dispose();
        _proxy.Dispose();
    }

    [Fact]
    public void Opening_a_large_file_fetches_its_start_once_and_a_scan_keeps_the_cache_bounded()
    {
        var text = new StringBuilder("id,name\n").Insert(8, "1234567,a name of some length\n", 300_000).ToString();
        var file = _lake.Write("big.csv", text);
        _proxy.Forget();

        var dataset = LakeData.Open(file, ReadOptions.Detect, TestContext.Current.CancellationToken);
        AssertRequests(6);
        Assert.InRange(_proxy.BytesDown, 1, 700_000);
        _proxy.Forget();
        LakeData.Open(file, ReadOptions.Detect, TestContext.Current.CancellationToken);
        Assert.InRange(_proxy.BytesDown, 1, 5_000);

        _proxy.Forget();
        Assert.Equal(300_000, Table.Of(dataset).Cells.Count);
        AssertRequests(16);
        Assert.InRange(_access.Cache.Bytes, 1, CacheBytes);
    }

    [Fact]
    public void A_small_load_makes_few_requests()
    {
        _lake.Write("in.csv", "id\n1\n");
        for (var version = 0; version < 2; version++)
        {
            _proxy.Forget();
            Assert.Equal(version, Run().Version);
            AssertRequests(20);
        }
    }

    [Fact]
    public void A_commit_whose_every_reply_is_lost_counts_once()
    {
        _lake.Write("in.csv", "id\n1\n");
        _proxy.Choose = passage => passage.Method == "PUT" && passage.Target.Contains("_delta_log") ? Fault.ReplyLost : Fault.None;

        Assert.Equal(0, Run().Version);
        Assert.Equal("00000000000000000000.json", _lake.Names("t/_delta_log"));
        Assert.Equal(["1"], Table.Of(LakeData.Open(_lake["t"], ReadOptions.Detect, TestContext.Current.CancellationToken)).Rows);
    }

    [Fact]
    public void A_commit_after_which_the_account_goes_silent_is_called_unknown_and_keeps_its_files()
    {
        _lake.Write("in.csv", "id\n1\n");
        var isSilent = false;
        _proxy.Choose = passage => (isSilent |= passage.Method == "PUT" && passage.Target.Contains("_delta_log"))
            ? Fault.ReplyLost
            : Fault.None;

        Assert.Contains("not known whether", Assert.ThrowsAny<StudioException>(Run).Message, StringComparison.Ordinal);
        _proxy.Choose = _ => Fault.None;
        Assert.Equal(["1"], Table.Of(LakeData.Open(_lake["t"], ReadOptions.Detect, TestContext.Current.CancellationToken)).Rows);
    }

    [Theory]
    [InlineData(true, "throttling")]
    [InlineData(false, "cannot be reached")]
    public void A_fault_that_outlasts_the_retries_is_named_and_may_pass(bool isBusy, string expected)
    {
        _proxy.Choose = _ => isBusy ? Fault.Busy : Fault.CutBeforeRequest;
        var error = Assert.Throws<LakeException>(() => _lake["a"].Find());

        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
        Assert.True(error.IsPassing);
    }

    [Fact]
    public void A_lock_is_renewed_until_it_is_released()
    {
        var clock = new HeldClock();
        using var held = TestLake.OnAzurite(_proxy.Url, TestLake.Access(clock: clock)).TryLock(_lake["lock"].Path);
        _proxy.Forget();
        clock.Tick!(null);

        Assert.EndsWith("lock?comp=lease", Assert.Single(_proxy.Passed).Target, StringComparison.Ordinal);
        Assert.InRange(clock.Period, TimeSpan.FromSeconds(1), Files.BlobLock.Term / 3);
        Assert.Null(_lake.Store.TryLock(_lake["lock"].Path));
    }

    [Fact]
    public void A_container_sas_reaches_its_container_and_says_what_it_lacks()
    {
        _lake.Write("a/b", "x");
        var reader = Open(BlobContainerSasPermissions.Read | BlobContainerSasPermissions.List, hours: 1);
        Assert.EndsWith($"the container {_lake.Container}", reader.Test(), StringComparison.Ordinal);
        Assert.Equal([_lake.Container, "a", "b"], reader.List(LakePath.Root, recursive: true).Select(entry => entry.Path.Name));
        var refusal = Assert.Throws<LakeException>(() => reader.Delete(_lake["a"].Path));
        Assert.Contains("Create, Write and Delete", refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("sig=", refusal.Message, StringComparison.Ordinal);

        Open(BlobContainerSasPermissions.All, hours: 1).Move(_lake["a"].Path, _lake["c"].Path);
        Assert.Equal("c/ c/b", _lake.Names());
        Assert.Contains("SAS expired on", Assert.Throws<LakeException>(Open(BlobContainerSasPermissions.All, hours: -1).Test).Message);

        AzureStore Open(BlobContainerSasPermissions rights, int hours)
        {
            var (settings, sas) =
                StorageSettings.Parse(Container.GenerateSasUri(rights, DateTimeOffset.UtcNow.AddHours(hours)).AbsoluteUri);
            return new AzureStore(settings, sas, _access);
        }
    }

    [Fact]
    public void A_wrong_key_and_wrong_names_are_explained()
    {
        var stranger = new AzureStore(StorageSettings.Of(Azurite.Url, StorageSignIn.Key), "AAAA", _access);
        Assert.Contains("Access keys", Assert.Throws<LakeException>(stranger.Test).Message);
        Assert.Contains("lower-case", Assert.Throws<LakeException>(() => _lake.Store.CreateFolder(LakePath.Parse("My Data"))).Message);
        Assert.Contains("within a container", Assert.Throws<LakeException>(() => _lake.Store.Create(LakePath.Parse("a.csv"))).Message);
        Assert.Throws<LakeException>(() => _lake.Store.Delete(LakePath.Root));
    }

    [Fact]
    public void Other_tools_folder_markers_are_folders()
    {
        _lake.Write("a/1", "x");
        foreach (var name in new[] { "a/", "b/" })
            Container.UploadBlob(name, BinaryData.Empty, TestContext.Current.CancellationToken);
        Assert.Equal("a/ a/1 b/", _lake.Names());
        Assert.Equal("1", _lake.Names("a", recursive: false));
        _lake.Store.Delete(_lake["a"].Path);
        Assert.Equal("b/", _lake.Names(recursive: false));
    }

    private LoadResult Run() => new LoadJob(Load, LakeResolver.Within(_lake.Store)).Run(TestContext.Current.CancellationToken);

    private void AssertRequests(int most) => Assert.True(
        _proxy.Passed.Count <= most,
        string.Join('\n', _proxy.Passed.Select(sent => $"{sent.Method} {sent.Target.Split(_lake.Container)[^1]}")));

    private sealed class HeldClock : TimeProvider
    {
        public TimerCallback? Tick { get; private set; }

        public TimeSpan Period { get; private set; }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            (Tick, Period) = (callback, period);
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }
}
