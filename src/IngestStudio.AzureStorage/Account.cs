using Azure;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Specialized;
using Azure.Storage.Files.DataLake;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage;

/// <summary>The signed-in clients of one account. Paths are <c>container/name</c>.</summary>
internal sealed class Account
{
    private readonly string? _secret;
    private readonly int _retries;
    private readonly Faults _faults;
    private volatile Clients _clients;

    public Account(StorageSettings settings, string? secret, AzureAccess access, int retries)
    {
        settings.Validate();
        (Settings, Access, _secret, _retries) = (settings, access, settings.Bare(secret), retries);
        (_faults, _clients) = (new Faults(settings, _secret, access.Clock), SignIn());
    }

    public StorageSettings Settings { get; }

    public AzureAccess Access { get; }

    public BlobServiceClient Service => _clients.Blobs;

    public static string ContainerOf(LakePath path) => $"{path}".Split('/', 2)[0];

    /// <summary>Empty for a container.</summary>
    public static string NameOf(LakePath path) => $"{path}".Split('/', 2).ElementAtOrDefault(1) ?? "";

    public static ETag Tag(string version) => new($"\"{version}\"");

    /// <summary>Listings give a tag without the quotes that headers have.</summary>
    public static string VersionOf(ETag? tag) => $"{tag}".Trim('"');

    public string Describe(LakePath path) => $"{Settings.Url}/{path}";

    public BlobContainerClient Container(LakePath path) => Service.GetBlobContainerClient(Uri.EscapeDataString(ContainerOf(path)));

    public BlockBlobClient Blob(LakePath path) => Container(path).GetBlockBlobClient(NameOf(path));

    public DataLakeFileSystemClient FileSystem(LakePath path) => _clients.Paths.Value.GetFileSystemClient(ContainerOf(path));

    public void Call(LakePath path, Action request) => Call(path, () =>
    {
        request();
        return true;
    });

    /// <param name="request">Asks for its clients itself, since it may run again with new ones.</param>
    public T Call<T>(LakePath path, Func<T> request)
    {
        try
        {
            try
            {
                return request();
            }
            catch (RequestFailedException error) when (error.Status == 401 && Settings.Identity() is not null)
            {
                // A client renews its token ahead of time, but holds on to one that ends earlier than it said.
                _clients = SignIn();
                return request();
            }
        }
        catch (Exception error) when (Faults.IsFromAzure(error))
        {
            throw _faults.Translate(Describe(path), error);
        }
    }

    /// <summary>Makes the container if it is missing, as a local lake makes folders.</summary>
    public void Write(LakePath path, Action request) => Call(path, () =>
    {
        try
        {
            request();
        }
        catch (RequestFailedException error) when (error.ErrorCode is "ContainerNotFound" or "FilesystemNotFound")
        {
            Container(path).CreateIfNotExists();
            request();
        }
    });

    /// <summary>Fetches a page at a time, and only as far as is read.</summary>
    public IEnumerable<T> Pages<T>(LakePath path, Func<Pageable<T>> listing, int? pageSize = null)
        where T : notnull
    {
        string? next = null;
        do
        {
            var page = Call(path, () => listing().AsPages(next, pageSize).FirstOrDefault());
            foreach (var item in page?.Values ?? [])
                yield return item;
            next = page?.ContinuationToken;
        }
        while (!string.IsNullOrEmpty(next));
    }

    private Clients SignIn()
    {
        // A SAS rides in the address, where a copy or a rename also finds it for its source.
        var uri = new Uri(Settings.SignIn == StorageSignIn.Sas ? $"{Settings.Url}?{_secret}" : Settings.Url);

        // A version that every cloud and emulator has by now; the SDK's newest reaches them late.
        var blobs = Access.Configure(new BlobClientOptions(BlobClientOptions.ServiceVersion.V2024_08_04), _retries);
        blobs.TrimBlobNameSlashes = false;
        if (Settings.Identity() is { } kind)
        {
            var credential = Access.CredentialOf(new(kind, Settings.TenantId, Settings.ClientId, _secret));
            return new(new(uri, credential, blobs), new(() => new(uri, credential, PathOptions())));
        }

        var key = Settings.SignIn == StorageSignIn.Key ? new StorageSharedKeyCredential(Settings.Account(), _secret) : null;
        return key is null
            ? new(new(uri, blobs), new(() => new(uri, PathOptions())))
            : new(new(uri, key, blobs), new(() => new(uri, key, PathOptions())));
    }

    private DataLakeClientOptions PathOptions() =>
        Access.Configure(new DataLakeClientOptions(DataLakeClientOptions.ServiceVersion.V2024_08_04), _retries);

    private sealed record Clients(BlobServiceClient Blobs, Lazy<DataLakeServiceClient> Paths);
}
