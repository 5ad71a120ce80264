using IngestStudio.Components.Data;
using IngestStudio.Components.Shell;
using IngestStudio.Loads.Catalog;
using MudBlazor;

namespace IngestStudio.Components.Develop;

/// <summary>The pages of the catalog's tables and views: <c>/data/workspace/{schema}/{name}</c>.</summary>
internal static class CatalogLinks
{
    private const string Segment = "workspace";

    public static PageAddress To(TableName name) => PageAddress.Of(DataLinks.Segment, Segment, name.Schema, name.Name);

    /// <summary>Also reads the link that is made for any load's target, when that is <c>table:schema.name</c>.</summary>
    public static TableName? NameOf(PageAddress? address) => address?.Segments switch
    {
        [DataLinks.Segment, Segment, var schema, var name] => new TableName(schema, name),
        [DataLinks.Segment, DataLinks.Connection, var target] when target.StartsWith(Warehouse.TablePrefix, StringComparison.Ordinal) =>
            TableName.Parse(target[Warehouse.TablePrefix.Length..]),
        _ => null,
    };

    public static CatalogObject Get(this Warehouse catalog, TableName name, CancellationToken cancellation = default) =>
        catalog.Find(name, cancellation) ?? throw new CatalogException($"There is no table or view {name}. It may have been dropped.");

    public static TabContent TabOf(CatalogObject found) => TabContent.Of<CatalogPage>(
        $"{Segment}:{found.Address}", $"{found.Name}", found.Kind.Icon(), (nameof(CatalogPage.Schema), found.Name.Schema),
        (nameof(CatalogPage.Table), found.Name.Name), (nameof(CatalogPage.Version), found.Table?.Version));

    public static string Icon(this ObjectKind kind) => kind switch
    {
        ObjectKind.View => Icons.Material.Outlined.TableView,
        ObjectKind.ExternalTable => Icons.Material.Outlined.DatasetLinked,
        _ => EntryKind.Table.Icon(),
    };
}
