using IngestStudio.Loads.Catalog;

namespace IngestStudio.Loads.Scripts;

/// <summary>The statements that mean the same in both dialects.</summary>
internal static class CatalogChanges
{
    public static void CreateSchema(ScriptRun run, string schema, bool mayExist)
    {
        if (schema.ToLowerInvariant() is "sys" or "information_schema")
            throw new CatalogException($"The name {schema} is reserved. Choose another for the schema.");
        var isNew = run.Session.Options.Catalog.CreateSchema(schema);
        run.Say(isNew ? $"Created the schema {schema}."
            : mayExist ? $"The schema {schema} exists already." : throw new CatalogException($"There is already a schema named {schema}."));
    }

    public static void DropSchema(ScriptRun run, string schema, bool mayLack) => run.Say(run.Session.Options.Catalog.DropSchema(schema)
        ? $"Dropped the schema {schema}."
        : Missing($"There is no schema {schema} to drop.", mayLack));

    public static void Drop(ScriptRun run, TableName name, ObjectKind kind, bool mayLack)
    {
        // A table that is too damaged to be read must still be droppable.
        var found = run.Session.CatalogOf(name).Entry(name);
        if (found is not null && found.Kind != kind && (found.Kind == ObjectKind.View || kind != ObjectKind.Table))
            throw new CatalogException($"{name} is not a {Noun(kind)}. Use DROP {Noun(found.Kind).ToUpperInvariant()}.");
        if (found is not null)
            run.Session.CatalogOf(name).Drop(name);
        run.Say(found is null
            ? Missing($"There is no {Noun(kind)} {name} to drop.", mayLack)
            : $"Dropped the {Noun(found.Kind)} {found.Name}.");
    }

    public static string Missing(string sentence, bool mayLack) => mayLack ? sentence : throw new CatalogException(sentence);

    public static string Noun(ObjectKind kind) =>
        kind switch { ObjectKind.Table => "table", ObjectKind.View => "view", _ => "external table" };
}
