using IngestStudio.Lake;

namespace IngestStudio.Loads.Scripts;

/// <summary>
/// Lets a lake whose addresses are <c>container/path</c> stand in for an Azure storage account, even one that has a connection.
/// </summary>
/// <param name="account">Null if it stands in for none.</param>
internal sealed class AccountResolver(ILakeResolver lake, string? account) : ILakeResolver
{
    public LakeLocation Resolve(string address) => lake.Resolve(
        StorageUrl.Parse(StorageUrl.WithoutQuery(address)) is { } url && url.Account.Equals(account, StringComparison.OrdinalIgnoreCase)
            ? Uri.UnescapeDataString(url.Path)
            : address);
}
