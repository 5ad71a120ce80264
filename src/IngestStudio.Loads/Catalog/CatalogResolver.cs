using IngestStudio.Lake;

namespace IngestStudio.Loads.Catalog;

/// <summary>
/// Adds catalog tables to a lake's addresses. <c>table:schema.name</c> is always one; a bare <c>schema.name</c> is one if that
/// schema exists and the lake has nothing of that name. A path within the table's folder may follow.
/// </summary>
internal sealed class CatalogResolver(ILakeResolver lake, Warehouse catalog) : ILakeResolver
{
    public LakeLocation Resolve(string address) => NameIn(address) is { } name
        ? catalog.TableFolder(name).Combine(address.Split('/', 2).ElementAtOrDefault(1) ?? "")
        : lake.Resolve(address);

    /// <summary>The table that an address is or lies in; null for an address in the lake.</summary>
    public TableName? NameIn(string address)
    {
        var first = address.Split('/')[0];
        if (first.StartsWith(catalog.Prefix, StringComparison.Ordinal))
        {
            return TableName.Parse(first[catalog.Prefix.Length..])
                ?? throw new LakeException(LakeFault.InvalidPath, $"{address}: name a table as {catalog.Prefix}schema.name.");
        }

        return TableName.Parse(first) is { } name && !first.Contains(':') && !Glob.HasWildcards(first)
            && catalog.FindSchema(name.Schema) is not null && lake.Resolve(first).Find() is null ? name : null;
    }
}
