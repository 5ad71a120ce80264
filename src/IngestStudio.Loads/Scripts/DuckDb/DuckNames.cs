using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Loads.Scripts.DuckDb;

/// <summary>Tells a statement which of its names are the catalog's.</summary>
internal sealed class DuckNames(SessionState session, int depth = 0)
{
    private const int DeepestView = 32;

    /// <summary>The schemas that are DuckDB's own.</summary>
    public static bool IsLocal(string schema) =>
        schema.ToLowerInvariant() is "main" or "temp" or "memory" or "system" or "information_schema" or "pg_catalog";

    /// <summary>A bare name is one in <c>dbo</c>, unless the session has a table or view of that name.</summary>
    public CatalogObject? Find(string? schema, string name) =>
        (schema is null || !IsLocal(schema)) && session.Find(SessionState.Qualify(schema, name)) is { } found
        && (schema is not null || !session.HasLocal(name)) ? found : null;

    public NamedTable? Resolve(string? schema, string name) => Find(schema, name) switch
    {
        null when schema is not null && !IsLocal(schema) && session.Options.Catalog.FindSchema(schema) is not null =>
            throw new CatalogException($"There is no table or view {schema}.{name}."),
        null => null,
        { Kind: ObjectKind.Table } table => new NamedTable(new LakeAddress(AddressKind.Delta, table.Address)),
        var view => new NamedTable(null, QueryOf(view)),
    };

    public string QueryOf(CatalogObject view) => depth > DeepestView
        ? throw new CatalogException($"The view {view.Name} refers to itself, or lies within more than {DeepestView} others.")
        : SqlStatement.Split(view.Definition.Query!)[0].From(0, new DuckNames(session, depth + 1).Resolve).Sql;
}
