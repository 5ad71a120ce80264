using System.CommandLine;
using IngestStudio.Connections;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;

namespace IngestStudio.Commands;

/// <summary>Where a command finds the catalog.</summary>
internal sealed class WarehouseFlag
{
    private readonly Option<string> _folder = new("--warehouse")
    {
        Description = "The catalog's folder. Default: INGESTSTUDIO_WAREHOUSE, or warehouse in the state folder.",
        HelpName = "DIR",
    };

    public WarehouseFlag(Command command) => command.Options.Add(_folder);

    public string? Folder(ParseResult parsed) => parsed.GetValue(_folder);

    public Warehouse Bind(ParseResult parsed) => Warehouse.In(new StudioOptions { Warehouse = Folder(parsed) }.WarehouseFolder);

    /// <summary>Paths on this computer, catalog tables and connections.</summary>
    public ILakeResolver Resolver(ParseResult parsed) =>
        new ConnectedResolver(
            new CatalogResolver(StorageConnections.Beside(LakeResolver.FileSystem), Bind(parsed)), StudioOptions.DefaultHome)
        {
            TakesLocalPaths = true,
        };
}
