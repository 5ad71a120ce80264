using System.Security.Cryptography;
using System.Text;
using IngestStudio.Databases;
using IngestStudio.Databases.Reading;
using IngestStudio.Databases.Writing;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>A table in PostgreSQL or SQL Server, or the name under which one is to be.</summary>
internal sealed class DatabaseTarget : IMarkedTarget
{
    private readonly ILakeResolver _resolver;
    private readonly Lazy<Dictionary<string, long>> _marks;

    // What Highest saw, for the commit to check again.
    private (string Column, string? Highest)? _watermark;

    public DatabaseTarget(string address, ILakeResolver resolver, CancellationToken cancellation)
    {
        var (connection, table) = DatabaseAddress.Parse(address);
        (Name, _resolver) = (address, resolver);
        Table = table ?? throw new OptionException($"Name the target table, as in db:{connection}/schema.table.");
        Writer = TableWriter.For(resolver.Databases().Find(connection));
        Schema = Writer.Describe(Table, cancellation);
        _marks = new(() => Schema is null ? [] : Writer.Marks(Table, cancellation));
    }

    public string Name { get; }

    public Schema? Schema { get; }

    public long Version => -1;

    public DatabaseTable Table { get; }

    public TableWriter Writer { get; }

    public LakeLocation Home => _resolver.Resolve(
        $"{_resolver.Databases().RejectsFolder}_tables/{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Name)))[..16]}");

    public long? MarkOf(string name) => _marks.Value.TryGetValue(name, out var mark) ? mark : null;

    public IMarkedTarget Refresh(CancellationToken cancellation) => new DatabaseTarget(Name, _resolver, cancellation);

    public static string RejectsAddress(ILakeResolver resolver, Guid run) =>
        resolver.Databases().RejectsFolder + Path.GetFileName(Quarantine.PathOf(run));

    public (LakeLocation File, string Address) RejectsOf(Guid run)
    {
        var address = RejectsAddress(_resolver, run);
        return (_resolver.Resolve(address), address);
    }

    public Schema Storable(Schema schema) => schema;

    public ColumnVector? Highest(int column, CancellationToken cancellation)
    {
        var (name, type, _) = Schema![column];
        if (!type.IsNumeric && !type.IsTemporal)
            throw new LoadException($"{Name}: a watermark here is a number, a date or a time, but {CellText.Quote(name)} is {type}.");
        var (text, highest) = (Writer.Highest(Table, name, cancellation), ColumnVector.Create(type));
        _watermark = (name, text);
        return text is null ? null : new ValueAppender(highest).TryAppend(text) ? highest
            : throw new LoadException($"{Name}: the highest {CellText.Quote(name)} is {CellText.Quote(text)}, which is no watermark.");
    }

    public ITargetWrite Prepare(Schema schema, bool[] isInSource, LoadDefinition definition, RunInfo run)
    {
        var given = new Schema(schema.Where((_, i) => isInSource[i]));
        var added = given.Where(column => Schema?.Any(stored => stored.Name == column.Name) != true).ToList();
        if (Schema is null && !definition.CreateTable)
            throw new LoadException($"{Name}: there is no such table. Check its name, or let the load create it (--create-table).");
        if (definition.PartitionBy.Count > 0)
            throw new LoadException($"{Name}: a load cannot partition a database table.");
        if (added.Select(column => column.Name).Append(Table.Name).FirstOrDefault(name => !Writer.Allows(name)) is { } tooLong)
            throw new LoadException($"{Name}: the name {CellText.Quote(tooLong)} is too long for this database. Rename it.");

        var mode = Schema is null ? TableMode.Create : definition.Mode switch
        {
            WriteMode.Overwrite => TableMode.Overwrite,
            WriteMode.Merge => TableMode.Merge,
            _ => TableMode.Append,
        };
        return new DatabaseWrite(Writer, schema, isInSource, new CommitPages(run), new TableWrite(Table, given, mode)
        {
            Key = definition.Mode == WriteMode.Merge ? [.. definition.Key.Select(KeyColumn).Distinct()] : [],
            Added = Schema is null ? [] : added,
            Watermark = _watermark,
        });

        string KeyColumn(string name) => given.IndexOf(name) is >= 0 and var i
            ? given[i].Name
            : throw new LoadException($"{Name}: the source has no key column {CellText.Quote(name)}, only {SchemaDifference.List(given)}.");
    }
}
