using IngestStudio.Lake.Local;

namespace IngestStudio.Lake;

internal static class LakeResolver
{
    /// <summary>Addresses are paths on this computer, relative to the working folder. For commands, never for a server.</summary>
    public static ILakeResolver FileSystem { get; } = new Resolver(LocalStore.Locate);

    /// <summary>Addresses are <c>container/path</c> in one store.</summary>
    public static ILakeResolver Within(ILakeStore store) => new Resolver(address => new LakeLocation(store, LakePath.Parse(address)));

    private sealed class Resolver(Func<string, LakeLocation> locate) : ILakeResolver
    {
        public LakeLocation Resolve(string address)
        {
            if (string.IsNullOrWhiteSpace(address))
                throw new LakeException(LakeFault.InvalidPath, "The path is empty.");
            if (address.Contains("://", StringComparison.Ordinal))
            {
                var url = StorageUrl.WithoutQuery(address);
                throw new LakeException(LakeFault.InvalidPath, StorageUrl.Parse(url)?.Account is { } account
                    ? $"{url}: no connection serves the storage account {account}. Add one in Manage, or set "
                        + $"INGESTSTUDIO_STORAGE_{account.ToUpperInvariant()} to its URL or connection string. "
                        + $"To let the local lake stand in for it, start with --as-account {account}."
                    : $"{url}: no connection serves this URL.");
            }

            return locate(address);
        }
    }
}
