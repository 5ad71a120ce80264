using Azure.Identity;

namespace IngestStudio.AzureStorage.Tests;

public sealed class SignInTests : IDisposable
{
    private const string File = "HEAD acme.blob.core.windows.net/raw/f";
    private const string Secret = "https://safe.vault.azure.net/secrets/shop";
    private const string GetSecret = "GET safe.vault.azure.net/secrets/shop";

    private readonly ScriptedAzure _azure = new();

    public void Dispose() => _azure.Dispose();

    [Theory]
    [InlineData("Acme", "https://acme.blob.core.windows.net HostIdentity  ")]
    [InlineData("abfss://raw@acme.dfs.core.chinacloudapi.cn/a/b", "https://acme.blob.core.chinacloudapi.cn HostIdentity raw ")]
    [InlineData("https://acme.dfs.core.windows.net/raw?sv=1&sig=a%3D", "https://acme.blob.core.windows.net Sas raw sv=1&sig=a%3D")]
    [InlineData("DefaultEndpointsProtocol=https;AccountName=acme;AccountKey=AA==;", "https://acme.blob.core.windows.net Key  AA==")]
    [InlineData("BlobEndpoint=https://acme.blob.core.windows.net/;SharedAccessSignature=sig=a",
        "https://acme.blob.core.windows.net Sas  sig=a")]
    [InlineData("AccountName=dev;AccountKey=AA==;BlobEndpoint=http://azurite:10000/dev", "http://azurite:10000/dev Key  AA==")]
    [InlineData("AccountName=dev;AccountKey=AA==;BlobEndpoint=http://localhost:4000/dev/", "http://127.0.0.1:4000/dev Key  AA==")]
    public void An_account_is_taken_as_people_paste_it(string text, string expected)
    {
        var (settings, secret) = StorageSettings.Parse(text);
        Assert.Equal(expected, $"{settings.Url} {settings.SignIn} {settings.Container} {secret}");
    }

    [Theory]
    [InlineData("AuthorizationPermissionMismatch", "Storage Blob Data Reader")]
    [InlineData("AuthorizationFailure", "firewall")]
    public void An_identity_that_lists_containers_but_reads_nothing_fails_the_test_with_the_cure(string code, string cure)
    {
        _azure.On("GET acme.blob.core.windows.net/?comp=list", 200,
                "<EnumerationResults ServiceEndpoint='x'><Containers><Container><Name>raw</Name><Properties><Etag>1</Etag><Last-Modified>"
                + "Tue, 03 Mar 2026 10:00:00 GMT</Last-Modified></Properties></Container></Containers><NextMarker/></EnumerationResults>")
            .Fail("GET acme.blob.core.windows.net/raw?restype=container&comp=list", 403, code);
        var settings = StorageSettings.Of("acme", StorageSignIn.ServicePrincipal) with { TenantId = "t", ClientId = "c" };

        Assert.Contains(cure, Assert.Throws<LakeException>(new AzureStore(settings, "s", _azure.Access).Test).Message);
        Assert.Equal(new Identity(IdentityKind.ServicePrincipal, "t", "c", "s"), _azure.Credential.Asked);
    }

    [Fact]
    public void An_account_that_will_not_say_its_kind_is_listed_through_Blob_a_page_at_a_time()
    {
        const string List = "GET acme.blob.core.windows.net/raw?restype=container&comp=list";
        _azure.Fail("GET acme.blob.core.windows.net/raw?restype=account", 403, "AuthorizationPermissionMismatch")
            .On(List, 200, Page("a/", next: "more")).On(List, 200, Page("b/", next: ""));
        using var entries = Open().List(LakePath.Parse("raw")).GetEnumerator();

        Assert.Equal((true, "raw/a", 1), (entries.MoveNext(), $"{entries.Current.Path}", _azure.Unused));
        Assert.Equal((true, "raw/b", false), (entries.MoveNext(), $"{entries.Current.Path}", entries.MoveNext()));
        Assert.Contains("marker=more", _azure.Sent[^1].RequestUri!.Query);

        static string Page(string folder, string next) => "<EnumerationResults ServiceEndpoint='x' ContainerName='raw'><Blobs><BlobPrefix>"
            + $"<Name>{folder}</Name></BlobPrefix></Blobs><NextMarker>{next}</NextMarker></EnumerationResults>";
    }

    [Fact]
    public void A_missing_login_says_how_to_log_in()
    {
        _azure.Credential.Failure = new CredentialUnavailableException("Not logged in.");
        Assert.Contains("az login", Assert.Throws<LakeException>(Open().Test).Message);
    }

    [Fact]
    public void A_token_is_renewed_when_it_runs_out_and_when_the_account_says_that_it_has()
    {
        var (store, path) = (Open(), LakePath.Parse("raw/f"));
        _azure.Fail(File, 404, "BlobNotFound").Fail(File, 404, "BlobNotFound").Fail(File, 401, "InvalidAuthenticationInfo")
            .Fail(File, 404, "BlobNotFound");
        _azure.Credential.Lifetime = TimeSpan.Zero;
        store.FindFile(path);
        _azure.Credential.Lifetime = TimeSpan.FromHours(1);
        store.FindFile(path);
        store.FindFile(path);

        Assert.Equal(["token1", "token2", "token2", "token3"], _azure.Sent.Select(sent => sent.Headers.Authorization!.Parameter));
    }

    [Fact]
    public void A_vault_secret_is_kept_a_while_outlasts_an_outage_and_names_the_missing_role()
    {
        _azure.On(GetSecret, 401, "", "WWW-Authenticate: Bearer authorization=\"https://login.microsoftonline.com/"
                + "11111111-1111-1111-1111-111111111111\", resource=\"https://vault.azure.net\"")
            .On(GetSecret, 200, $$"""{"value":"first","id":"{{Secret}}/1"}""");
        Assert.Equal(["first", "first"], [_azure.Access.Vault.Read(Secret), _azure.Access.Vault.Read(Secret)]);

        _azure.On(GetSecret, 200, $$"""{"value":"second","id":"{{Secret}}/2"}""");
        Assert.Equal("second", ReadLater());
        _azure.On(GetSecret, 503).On(GetSecret, 503).On(GetSecret, 503).On(GetSecret, 503);
        Assert.Equal("second", ReadLater());
        _azure.On(GetSecret, 403, """{"error":{"code":"Forbidden","message":"No."}}""");
        Assert.Contains("Key Vault Secrets User", Assert.Throws<LakeException>(ReadLater).Message);
        Assert.Throws<LakeException>(() => _azure.Access.Vault.Read("https://safe.vault.azure.net.example/secrets/shop"));
        Assert.Equal(0, _azure.Unused);

        string ReadLater()
        {
            _azure.Clock.Now += TimeSpan.FromMinutes(6);
            return _azure.Access.Vault.Read(Secret);
        }
    }

    private AzureStore Open() => new(StorageSettings.Of("acme", StorageSignIn.AzureCli), null, _azure.Access);
}
