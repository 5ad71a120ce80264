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

    /// <summary>The storage accounts that <see cref="Store"/> has beside the lake.</summary>
    public StorageConnections? Storage { get; private init; }

    /// <summary>No lake was named, and there was a storage connection to open instead.</summary>
    public bool OpensAccount { get; init; }

    /// <summary>What the studio opens with. It blocks.</summary>
    public LakePath Start => OpensAccount && Accounts() is [var first, ..] ? first.Path : LakePath.Root;

    /// <summary>The roots of the storage connections. It blocks.</summary>
    public List<LakeEntry> Accounts() =>
        [.. (Storage?.Names() ?? []).Select(name => new LakeEntry(MountedStore.RootOf(name), IsFolder: true, 0, default, ""))];

    public string NameOf(LakePath path) => path.IsRoot ? Name : MountedStore.NameOf(path);

    /// <summary>
    /// The same lake with the storage connections, whose resolver also takes catalog tables, databases and the URLs of the account it
    /// stands in for.
    /// </summary>
    public StudioLake Serving(StudioOptions options, DemoBroker? demo = null)
    {
        var storage = new StorageConnections(new ConnectionTable(options.Home));
        var store = new MountedStore(Store, storage);
        var paths = new AccountResolver(store.Before(LakeResolver.Within(store)), options.Account);
        return this with
        {
            Store = store,
            Storage = storage,
            Resolver = new ConnectedResolver(new CatalogResolver(paths, Warehouse.In(options.WarehouseFolder)), options.Home)
            {
                Demo = IsDemo ? demo : null,
            },
        };
    }
}
