namespace IngestStudio.Lake;

/// <summary>An <c>abfss://</c>, <c>wasbs://</c> or <c>https://</c> address in an Azure storage account.</summary>
/// <param name="Cloud">The end of the host, such as <c>core.windows.net</c>.</param>
/// <param name="Path"><c>container/path</c>, escaped as it was written.</param>
internal sealed record StorageUrl(string Account, string Cloud, string Path)
{
    /// <summary>A query can only be a shared access signature, which no message may repeat.</summary>
    public static string WithoutQuery(string address) => address.Split('?')[0];

    public static StorageUrl? Parse(string address)
    {
        if (address.Split("://", 2) is not [var scheme, var rest]
            || scheme.ToLowerInvariant() is not ("https" or "http" or "abfss" or "abfs" or "wasbs" or "wasb"))
        {
            return null;
        }

        var authority = rest.Split('/')[0];
        var at = authority.IndexOf('@');
        var path = $"{authority[..Math.Max(0, at)]}{rest[authority.Length..]}".TrimStart('/');
        return authority[(at + 1)..].ToLowerInvariant().Split('.', 3) is [var account, "dfs" or "blob", var cloud]
            && cloud.StartsWith("core.", StringComparison.Ordinal)
            ? new StorageUrl(account, cloud, path)
            : null;
    }

    /// <summary>What an unescaped address names in the account at an endpoint; null if it lies elsewhere.</summary>
    public static LakePath? PathIn(string endpoint, string address)
    {
        if ($"{address}/".StartsWith($"{endpoint}/", StringComparison.OrdinalIgnoreCase))
            return LakePath.Parse(address[endpoint.Length..]);

        // An emulator's account answers to Azure's addresses too. Its name ends its endpoint.
        return Parse(address) is { } url && (Parse(endpoint) is { } own
            ? (own.Account, own.Cloud) == (url.Account, url.Cloud)
            : endpoint.EndsWith($"/{url.Account}", StringComparison.Ordinal))
            ? LakePath.Parse(url.Path)
            : null;
    }
}
