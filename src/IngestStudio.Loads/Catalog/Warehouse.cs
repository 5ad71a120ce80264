using System.Text;
using IngestStudio.Delta;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Catalog;

/// <summary>Makes a change to the catalog, or throws to refuse it.</summary>
internal delegate bool CatalogGuard(string action, string subject, Func<bool> change);

/// <summary>
/// The catalog: a folder for each schema, and in it a folder for each table or view. Nothing is cached, and each change is one
/// put-if-absent, move or Delta commit, so any number of threads and processes can share it. Calls block.
/// </summary>
internal sealed class Warehouse(LakeLocation root, string prefix = Warehouse.TablePrefix)
{
    public const string TablePrefix = "table:";

    private const string DefinitionFile = "_definition.json";
    private const int LongestName = 128;

    public string Prefix => prefix;

    private CatalogGuard Guard { get; init; } = (_, _, change) => change();

    /// <summary>The folder is made with the first thing that is stored in it.</summary>
    public static Warehouse In(string folder) => new(LakeResolver.FileSystem.Resolve(folder));

    public Warehouse GuardedBy(CatalogGuard guard) => new(root, prefix) { Guard = guard };

    public IReadOnlyList<string> Schemas() =>
    [
        .. Folders(root).Select(folder => Read<Definition>(folder.Combine(DefinitionFile))?.Name).OfType<string>()
            .Append(TableName.DefaultSchema).Order(StringComparer.OrdinalIgnoreCase),
    ];

    /// <summary>The schema's name as it was created, or null if there is none.</summary>
    public string? FindSchema(string schema) => schema.Equals(TableName.DefaultSchema, StringComparison.OrdinalIgnoreCase)
        ? TableName.DefaultSchema
        : Read<Definition>(Child(root, schema).Combine(DefinitionFile))?.Name;

    /// <summary>Sorted by name.</summary>
    public IReadOnlyList<CatalogEntry> Objects(string schema) =>
    [
        .. Folders(Child(root, schema)).Select(folder => Entry(new TableName(schema, Uri.UnescapeDataString(folder.Path.Name))))
            .OfType<CatalogEntry>().OrderBy(entry => entry.Name.Name, StringComparer.OrdinalIgnoreCase),
    ];

    public IEnumerable<CatalogEntry> Objects() => Schemas().SelectMany(Objects);

    public CatalogObject? Find(TableName name, CancellationToken cancellation = default)
    {
        if (FindSchema(name.Schema) is not { } schema)
            return null;
        var table = DeltaTable.TryLoad(LocationOf(name), cancellation);
        var definition = table is null ? Read<ObjectDefinition>(LocationOf(name).Combine(DefinitionFile))
            : table.Metadata.Configuration?.GetValueOrDefault(ObjectDefinition.Property) is { } json
                ? Definition.Parse<ObjectDefinition>(json, name)
            : new ObjectDefinition(name.Name, ObjectKind.Table);
        if (definition is null)
            return null;

        // A renamed table still has its first name in its definition.
        name = new TableName(schema, definition.Name.Equals(name.Name, StringComparison.OrdinalIgnoreCase) ? definition.Name : name.Name);
        return new CatalogObject(name, AddressOf(name), definition, table);
    }

    /// <summary>One that cannot be read counts as a table, and explains itself when it is opened.</summary>
    public CatalogEntry? Entry(TableName name)
    {
        try
        {
            return Find(name) is { } found ? new CatalogEntry(found.Name, found.Kind, found.Address) : null;
        }
        catch (StudioException)
        {
            return new CatalogEntry(name, ObjectKind.Table, AddressOf(name));
        }
    }

    public string AddressOf(TableName name) => prefix + name.Escaped;

    /// <summary>The folder where a table of this name is, or would be.</summary>
    /// <exception cref="CatalogException">There is no such schema, or the name is a view's.</exception>
    public LakeLocation TableFolder(TableName name)
    {
        RequireSchema(name.Schema);
        return Read<ObjectDefinition>(LocationOf(name).Combine(DefinitionFile)) is { } other
            ? throw new CatalogException(
                $"{name} is {(other.Kind == ObjectKind.View ? "a view" : "an external table")}, which only SQL can read.")
            : LocationOf(name);
    }

    /// <returns>False if it exists.</returns>
    public bool CreateSchema(string schema) => Guard("Create schema", schema, () =>
        FindSchema(schema) is null && Publish(Child(root, schema).Combine(DefinitionFile), new Definition(schema)));

    /// <returns>False if there is none.</returns>
    public bool DropSchema(string schema) => Guard("Drop schema", schema, () =>
    {
        if (FindSchema(schema) is not { } name)
            return false;
        if (name == TableName.DefaultSchema)
            throw new CatalogException($"The schema {name} cannot be dropped.");
        if (Objects(name).Select(entry => entry.Name).Concat(Routines().Select(routine => routine.Name))
            .FirstOrDefault(held => IsIn(held, name)) is { } first)
        {
            throw new CatalogException($"The schema {name} cannot be dropped while it holds {first}.");
        }

        // Not the folder with all in it: someone may have made a table there just now.
        root.Store.Delete(Child(root, name).Combine(DefinitionFile).Path);
        root.Store.DeleteEmptyFolders(Child(root, name).Path);
        return true;
    });

    /// <summary>Stores a view or an external table. Tables are made by their first commit.</summary>
    public void Define(TableName name, ObjectDefinition definition, bool replacesView = false) => Change(
        "Define in the catalog", $"{name}", () =>
    {
        RequireSchema(name.Schema);
        var existing = Find(name);
        if ((existing is not null && !(replacesView && existing.Kind == ObjectKind.View))
            || !Publish(LocationOf(name).Combine(DefinitionFile), definition, replaces: existing is not null))
        {
            throw Taken(name);
        }
    });

    /// <summary>The move makes it vanish at once, however long its files take to delete.</summary>
    public void Drop(TableName name) => Change("Drop from the catalog", $"{name}", () =>
    {
        var bin = root.Combine($"_dropped/{Guid.NewGuid():N}");
        root.Store.Move(LocationOf(name).Path, bin.Path);
        root.Store.Delete(bin.Path);
    });

    public void Rename(TableName from, TableName to) => Change("Rename in the catalog", $"{from} → {to}", () =>
    {
        RequireSchema(to.Schema);
        if (Find(to) is not null)
            throw Taken(to);
        root.Store.Move(LocationOf(from).Path, LocationOf(to).Path);
    });

    /// <summary>The data sources, the file formats or the procedures and functions.</summary>
    public IReadOnlyList<T> Externals<T>()
        where T : Definition =>
    [
        .. root.Store.ListIfPresent(ShelfOf<T>().Path).Where(entry => entry.Path.Name[0] != '.')
            .Select(entry => Read<T>(root with { Path = entry.Path })).OfType<T>(),
    ];

    /// <summary>The procedures and functions, each with its <see cref="Procedure.Type"/>.</summary>
    public IEnumerable<(TableName Name, string Type)> Routines() =>
        from found in Externals<Procedure>() let name = TableName.Parse(found.Name) where name is not null select (name, found.Type);

    public T? FindExternal<T>(string name)
        where T : Definition => Read<T>(Child(ShelfOf<T>(), name));

    /// <returns>False if the name is taken.</returns>
    public bool CreateExternal<T>(T definition, bool replaces = false)
        where T : Definition =>
        Guard("Define in the catalog", definition.Name, () => Publish(Child(ShelfOf<T>(), definition.Name), definition, replaces));

    public void DropExternal<T>(string name)
        where T : Definition => Change("Drop from the catalog", name, () => root.Store.Delete(Child(ShelfOf<T>(), name).Path));

    public void RequireSchema(string schema)
    {
        if (FindSchema(schema) is null)
            throw new CatalogException($"There is no schema {schema}. Make it with CREATE SCHEMA.");
    }

    /// <summary>Makes a change under the guard.</summary>
    public void Change(string action, string subject, Action change) => Guard(action, subject, () =>
    {
        change();
        return true;
    });

    public static CatalogException Taken(TableName name) => new($"There is already an object named {name}.");

    private static bool IsIn(TableName name, string schema) => name.Schema.Equals(schema, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<LakeLocation> Folders(LakeLocation parent) =>
        parent.Store.ListIfPresent(parent.Path).Where(entry => entry.IsFolder && entry.Path.Name[0] is not ('_' or '.'))
            .Select(entry => parent with { Path = entry.Path });

    /// <summary>In lower case, so that every file system agrees on which names are the same. A first <c>_</c> marks what is ours.</summary>
    private static LakeLocation Child(LakeLocation parent, string name) => TableName.Escape(name.ToLowerInvariant()) switch
    {
        _ when name.Length is 0 or > LongestName => throw new CatalogException($"A name has between 1 and {LongestName} characters."),
        ['_', .. var rest] => parent.Combine($"%5F{rest}"),
        var escaped => parent.Combine(escaped),
    };

    private static T? Read<T>(LakeLocation file)
        where T : Definition
    {
        while (file.FindFile() is { } found)
        {
            try
            {
                return Definition.Parse<T>(Encoding.UTF8.GetString(found.ReadRange(0, int.MaxValue)), file);
            }
            catch (LakeException error) when (error.Fault is LakeFault.Changed or LakeFault.NotFound && !found.IsCurrent())
            {
                // Another session has replaced or dropped it just now.
            }
        }

        return null;
    }

    private static bool Publish(LakeLocation file, Definition definition, bool replaces = false)
    {
        using var pending = file.Store.Create(file.Path);
        pending.Content.Write(Encoding.UTF8.GetBytes(definition.ToJson()));
        if (replaces)
            pending.Replace();
        return replaces || pending.TryPublish();
    }

    private LakeLocation ShelfOf<T>() => root.Combine(
        typeof(T) == typeof(DataSource) ? "_data-sources" : typeof(T) == typeof(FileFormat) ? "_file-formats" : "_procedures");

    private LakeLocation LocationOf(TableName name) => Child(Child(root, name.Schema), name.Name);
}
