using IngestStudio.Lake;

namespace IngestStudio.Loads.Scripts;

/// <summary>
/// Lets a lake whose addresses are <c>container/path</c> stand in for an Azure storage account. Nothing goes to the network.
/// </summary>
/// <param name="account">Null if it stands in for none.</param>
internal sealed class AccountResolver(ILakeResolver lake, string? account) : ILakeResolver
{
    public LakeLocation Resolve(string address)
    {
        if (Parse(address) is not var (named, path))
            return lake.Resolve(address);
        return named.Equals(account, StringComparison.OrdinalIgnoreCase)
            ? lake.Resolve(path)
            : throw new LakeException(LakeFault.InvalidPath, $"{address.Split('?')[0]}: no connection serves the storage account {named}. "
                + $"To let the local lake stand in for it, start with --as-account {named}.");
    }

    /// <summary>A query is dropped: it can only be a shared access signature, which no message may repeat.</summary>
    private static (string Account, string Path)? Parse(string address)
    {
        if (address.Split('?')[0].Split("://", 2) is not [var scheme, var rest]
            || scheme.ToLowerInvariant() is not ("https" or "http" or "abfss" or "abfs" or "wasbs" or "wasb"))
        {
            return null;
        }

        var authority = rest.Split('/')[0];
        var at = authority.IndexOf('@');
        return authority[(at + 1)..].ToLowerInvariant().Split('.') is [var account, "dfs" or "blob", "core", _, ..]
            ? (account, Uri.UnescapeDataString($"{authority[..Math.Max(0, at)]}{rest[authority.Length..]}").TrimStart('/'))
            : null;
    }
}
