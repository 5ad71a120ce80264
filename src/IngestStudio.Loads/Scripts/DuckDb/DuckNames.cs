using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.TSql;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Loads.Scripts.DuckDb;

/// <summary>Tells a statement which of its names are the catalog's.</summary>
internal sealed class DuckNames(ScriptRun run, int depth = 0)
{
    private const int DeepestView = 32;

    /// <summary>The schemas that are DuckDB's own.</summary>
    public static bool IsLocal(string schema) =>
        schema.ToLowerInvariant() is "main" or "temp" or "memory" or "system" or "information_schema" or "pg_catalog";

    public static void RefuseDeepView(CatalogObject view, int depth)
    {
        if (depth > DeepestView)
            throw new CatalogException($"The view {view.Name} refers to itself, or lies within more than {DeepestView} others.");
    }

    /// <summary>A bare name is one in <c>dbo</c>, unless the session has a table or view of that name.</summary>
    public CatalogObject? Find(string? schema, string name) =>
        (schema is null || !IsLocal(schema)) && run.Session.Find(SessionState.Qualify(schema, name)) is { } found
        && (schema is not null || !run.Session.HasLocal(name)) ? found : null;

    public NamedTable? Resolve(string? schema, string name) => Find(schema, name) switch
    {
        null when schema is not null && !IsLocal(schema) && run.Session.Options.Catalog.FindSchema(schema) is not null =>
            throw new CatalogException($"There is no table or view {schema}.{name}."),
        null => null,
        { Kind: ObjectKind.Table } table => new NamedTable(new LakeAddress(AddressKind.Delta, table.Address)),
        var view => new NamedTable(null, QueryOf(view)),
    };

    /// <summary>DuckDB's SQL for a view of either dialect, or for an external table.</summary>
    public string QueryOf(CatalogObject view)
    {
        RefuseDeepView(view, depth);
        if (view.Definition.Dialect == SqlDialect.DuckDb)
            return SqlStatement.Split(view.Definition.Query!)[0].From(0, new DuckNames(run, depth + 1).Resolve).Sql;
        var rows = new TSqlContext(run, depth).RowsOf(view);
        return $"FROM {rows.From} AS named({string.Join(", ", rows.Columns.Select(column => SqlText.Name(column.Name)))})";
    }
}
