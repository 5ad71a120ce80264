using IngestStudio.Connections;
using IngestStudio.Demo;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts;

namespace IngestStudio.Hosting;

/// <summary>The lake that this server works on. Addresses in it are <c>container/path</c>.</summary>
internal sealed record StudioLake(string Name, ILakeStore Store, bool IsDemo)
{
    /// <summary>Tells this lake's runs from those of other lakes served from the same home.</summary>
    public string Id { get; init; } = Name;

    public ILakeResolver Resolver { get; private init; } = LakeResolver.Within(Store);

    /// <summary>The same lake, whose resolver also takes catalog tables, databases and the URLs of the account it stands in for.</summary>
    public StudioLake Serving(StudioOptions options, DemoBroker? demo = null) => this with
    {
        Resolver = new ConnectedResolver(
            new CatalogResolver(new AccountResolver(Resolver, options.Account), Warehouse.In(options.WarehouseFolder)), options.Home)
        {
            Demo = IsDemo ? demo : null,
        },
    };
}
