namespace IngestStudio.AzureStorage.Tests;

/// <summary>The calls that only ADLS Gen2 has, against replies written from the REST reference.</summary>
public sealed class HierarchicalTests : IDisposable
{
    private const string Blob = "acme.blob.core.windows.net/raw";
    private const string Dfs = "acme.dfs.core.windows.net/raw";
    private const string Date = "Tue, 03 Mar 2026 10:00:00 GMT";

    private readonly ScriptedAzure _azure = new();
    private readonly AzureStore _store;

    public HierarchicalTests()
    {
        _store = new AzureStore(StorageSettings.Of("abfss://raw@acme.dfs.core.windows.net/", StorageSignIn.AzureCli), null, _azure.Access);
        _azure.On($"GET {Blob}?restype=account&comp=properties", 200, "",
            "x-ms-is-hns-enabled: true", "x-ms-sku-name: Standard_LRS", "x-ms-account-kind: StorageV2");
        _azure.On($"GET {Dfs}?resource=filesystem", 200, Paths());
        Assert.Empty(_store.ListIfPresent(At("")));
    }

    public void Dispose()
    {
        Assert.Equal(0, _azure.Unused);
        _azure.Dispose();
    }

    [Fact]
    public void A_listing_follows_its_continuation_past_an_empty_page_and_its_versions_pin_reads()
    {
        _azure.On($"GET {Dfs}?", 200, Paths("a b/d/"), "x-ms-continuation: one+=").On($"GET {Dfs}?", 200, Paths(), "x-ms-continuation: two")
            .On($"GET {Dfs}?", 200, Paths("a b/d/f.csv")).Fail($"GET {Blob}/a%20b/d/f.csv", 412, "ConditionNotMet");
        var entries = _store.List(At("a b"), recursive: true).ToList();

        Assert.Equal([(At("a b/d"), true, 0), (At("a b/d/f.csv"), false, 7L)], entries.Select(it => (it.Path, it.IsFolder, it.Length)));
        Assert.Equal(new DateTimeOffset(2026, 3, 3, 10, 0, 0, TimeSpan.Zero), entries[1].Modified);
        var query = System.Web.HttpUtility.ParseQueryString(_azure.Sent[^2].RequestUri!.Query);
        Assert.Equal(("a b", "true", "one+="), (query["directory"], query["recursive"], query["continuation"]));
        Assert.Equal(LakeFault.Changed, Assert.Throws<LakeException>(() => new LakeFile(_store, entries[1]).ReadRange(0, 3)).Fault);
        Assert.Equal("\"0x8D1\"", _azure.Header(^1, "If-Match"));
    }

    [Fact]
    public void Finding_anything_is_one_request_and_a_missing_directory_lists_as_nothing()
    {
        Found("d", isFolder: true).Fail($"HEAD {Blob}/x", 404, "BlobNotFound").Fail($"GET {Dfs}?", 404, "PathNotFound");

        Assert.True(_store.Find(At("d"))!.IsFolder);
        Assert.Null(_store.Find(At("x")));
        Assert.Empty(_store.ListIfPresent(At("x")));
    }

    [Fact]
    public void A_directory_is_renamed_by_one_call_that_never_overwrites()
    {
        Found("a%20b", isFolder: true).Fail($"HEAD {Blob}/new/c%25", 404, "BlobNotFound");
        Created($"PUT {Dfs}/new?resource=directory");
        Created($"PUT {Dfs}/new/c%25");
        _store.Move(At("a b"), At("new/c%"));

        Assert.Equal("/raw/a b", Uri.UnescapeDataString(_azure.Header(^1, "x-ms-rename-source")));
        Assert.Equal(["*", "*"], [_azure.Header(^2, "If-None-Match"), _azure.Header(^1, "If-None-Match")]);
    }

    [Fact]
    public void A_rename_tells_a_lost_reply_from_a_lost_race()
    {
        Found("a").Fail($"HEAD {Blob}/b", 404, "BlobNotFound")
            .Fail($"PUT {Dfs}/b", 500, "OperationTimedOut").Fail($"PUT {Dfs}/b", 404, "SourcePathNotFound");
        Found("b").Fail($"HEAD {Blob}/a", 404, "BlobNotFound");
        _store.Move(At("a"), At("b"));

        Found("a").Fail($"HEAD {Blob}/b", 404, "BlobNotFound").Fail($"PUT {Dfs}/b", 409, "PathAlreadyExists");
        Found("b");
        Found("a");
        Assert.Equal(LakeFault.AlreadyExists, Assert.Throws<LakeException>(() => _store.Move(At("a"), At("b"))).Fault);
    }

    [Fact]
    public void A_rename_that_Azure_leaves_unfinished_is_an_error()
    {
        Found("a", isFolder: true).Fail($"HEAD {Blob}/b", 404, "BlobNotFound").On($"PUT {Dfs}/b", 201, "", "x-ms-continuation: more");
        Assert.Contains("only part", Assert.Throws<LakeException>(() => _store.Move(At("a"), At("b"))).Message);
    }

    [Fact]
    public void A_delete_is_recursive_and_goes_on_until_no_continuation_is_left()
    {
        _azure.On($"DELETE {Dfs}/t?", 202, "", "x-ms-continuation: more").On($"DELETE {Dfs}/t?", 200)
            .Fail($"DELETE {Dfs}/gone", 404, "PathNotFound");
        _store.Delete(At("t"));
        Assert.Contains("recursive=true", _azure.Sent[^1].RequestUri!.Query);
        Assert.Contains("continuation=more", _azure.Sent[^1].RequestUri!.Query);
        _store.Delete(At("gone"));
    }

    [Fact]
    public void Tidying_removes_only_empty_directories_and_never_recursively()
    {
        _azure.On($"GET {Dfs}?", 200, Paths("t/a/", "t/a/b/", "t/full/", "t/full/f"))
            .On($"DELETE {Dfs}/t/a/b?", 200).Fail($"DELETE {Dfs}/t/a?", 409, "DirectoryNotEmpty").On($"GET {Dfs}?", 200, Paths("file"));
        _store.DeleteEmptyFolders(At("t"));
        Assert.All(_azure.Sent.TakeLast(2), sent => Assert.Contains("recursive=false", sent.RequestUri!.Query));
        _store.DeleteEmptyFolders(At("file"));
    }

    [Theory]
    [InlineData(409, "BlobAlreadyExists")]
    [InlineData(412, "ConditionNotMet")]
    public void A_commit_is_one_conditional_put_and_either_refusal_is_a_lost_race(int status, string code)
    {
        _azure.Fail($"PUT {Blob}/0.json", status, code);
        Found("0.json");
        using var file = _store.Create(At("0.json"));

        Assert.False(file.TryPublish());
        Assert.Equal("*", _azure.Header(^2, "If-None-Match"));
    }

    private static LakePath At(string path) => LakePath.Parse($"raw/{path}");

    /// <summary>The service writes every value as a string, and says isDirectory only of directories.</summary>
    private static string Paths(params string[] names) => $$"""{"paths":[{{string.Join(',', names.Select(name => $$"""
        {"contentLength":"{{(name.EndsWith('/') ? 0 : 7)}}","etag":"0x8D1","group":"$superuser",
        {{(name.EndsWith('/') ? "\"isDirectory\":\"true\"," : "")}}"lastModified":"{{Date}}","name":"{{name.TrimEnd('/')}}",
        "owner":"$superuser","permissions":"rwxr-x---"}
        """))}}]}""";

    private ScriptedAzure Found(string name, bool isFolder = false) => _azure.On(
        $"HEAD {Blob}/{name}", 200, "",
            ["ETag: \"0x8D1\"", $"Last-Modified: {Date}", .. isFolder ? ["x-ms-meta-hdi_isfolder: true"] : (string[])[]]);

    private void Created(string request) => _azure.On(request, 201, "", "ETag: \"0x8D2\"", $"Last-Modified: {Date}");
}
