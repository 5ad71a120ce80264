using System.Data.Common;
using IngestStudio.Databases.Dialects;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Databases.Writing;

/// <summary>Bulk-copies rows into a table in one transaction. Subclasses hold what differs between products.</summary>
internal abstract class TableWriter(Database database)
{
    private static readonly DataType OpenScale = DataType.Decimal(DataType.MaxPrecision, 18);

    public DatabaseDialect Dialect => database.Dialect;

    /// <summary>The temporary table that a merge copies into.</summary>
    public abstract string Stage { get; }

    /// <exception cref="DatabaseException">The product cannot be a target.</exception>
    public static TableWriter For(Database database) => database.Dialect switch
    {
        PostgresDialect => new PostgresWriter(database),
        SqlServerDialect => new SqlServerWriter(database),
        _ => throw new DatabaseException($"db:{database.Name}: MySQL can only be a source. Targets are PostgreSQL and SQL Server."),
    };

    /// <summary>The columns, or null if there is no such table. One that has a default counts as nullable: rows may lack it.</summary>
    public Schema? Describe(DatabaseTable table, CancellationToken cancellation)
    {
        using var session = database.Connect(table, cancellation);
        if (!Exists(session, table))
            return null;
        var required = new HashSet<string>();
        using (var names = session.Stream(RequiredColumnsQuery, Dialect.Quote(table)))
        {
            while (session.Guard(names.Read))
                required.Add(names.GetString(0));
        }

        var columns = ColumnsOf(session, table).Select(Dialect.Map)
            .Select(column => column.HasOpenScale ? column.WithItems(OpenScale) : column);
        return new Schema(columns.Select(column => new Column(column.Name, column.Type, !required.Contains(column.Name))));
    }

    /// <summary>The highest value of a column as text, or null if it has none.</summary>
    public string? Highest(DatabaseTable table, string column, CancellationToken cancellation)
    {
        using var session = database.Connect(table, cancellation);
        return Highest(session, table, column);
    }

    /// <summary>The table's <see cref="TableMarks"/> by name.</summary>
    public Dictionary<string, long> Marks(DatabaseTable table, CancellationToken cancellation)
    {
        using var session = database.Connect(table, cancellation);
        return new TableMarks(table, Dialect).Read(session, Exists);
    }

    /// <summary>If it throws, the table is as it was, unless the message says that the outcome is unknown.</summary>
    public WrittenRows Write(TableWrite write, IEnumerable<ColumnBatch> batches, CancellationToken cancellation)
    {
        using var session = database.Connect(write.Table, cancellation);
        session.Begin();
        foreach (var statement in Preparation(write))
            session.Execute(statement);
        if (write is { Mode: not TableMode.Create, Watermark: var (column, highest) } && Highest(session, write.Table, column) != highest)
            throw new DatabaseException($"{session.Place}: another load added rows meanwhile. Nothing was loaded.") { MayPass = true };

        if (write.Marks.Count > 0)
            new TableMarks(write.Table, Dialect).Move(session, write, Exists);

        var stored = ColumnsOf(session, write.Table);
        DbColumn[] targets = [.. write.Columns.Select(wanted => stored.Find(other => other.ColumnName == wanted.Name)
            ?? throw new DatabaseException($"{session.Place}: the table has no column '{wanted.Name}'."))];
        var written = write.Key.Count > 0
            ? new TableMerge(this, write).Run(session, targets, batches)
            : new WrittenRows(session.Guard(() => Copy(session, Dialect.Quote(write.Table), targets, batches)), 0);
        session.Commit();
        return written;
    }

    /// <summary>The statements that make the table ready for the rows.</summary>
    public IEnumerable<string> Preparation(TableWrite write)
    {
        var table = Dialect.Quote(write.Table);
        if (write.Mode == TableMode.Create)
            yield return $"CREATE TABLE {table} ({string.Join(", ", write.Columns.Select(column => Define(column, column.IsNullable)))})";
        else if (write.Mode == TableMode.Merge || write.Watermark is not null)
            yield return LockAgainstWriters(table);

        // Not DELETE, which would cascade into other tables.
        if (write.Mode == TableMode.Overwrite)
            yield return $"TRUNCATE TABLE {table}";
        foreach (var column in write.Added)
            yield return $"ALTER TABLE {table} ADD {Define(column, isNullable: true)}";

        string Define(Column column, bool isNullable) =>
            $"{Dialect.Quote(column.Name)} {TypeName(column.Type, write.Key.Contains(column.Name))} {(isNullable ? "NULL" : "NOT NULL")}";
    }

    /// <summary>Whether the server would keep this name whole.</summary>
    public abstract bool Allows(string name);

    /// <summary>Gives the number of rows.</summary>
    public abstract long Copy(Session session, string table, IReadOnlyList<DbColumn> columns, IEnumerable<ColumnBatch> batches);

    /// <summary>Makes <see cref="Stage"/> with the types that these columns have in the table.</summary>
    public abstract string CreateStage(string table, string columns);

    /// <summary>Updates the table, as <c>t</c>, from the stage, as <c>s</c>.</summary>
    public abstract string Update(string table, string assignments, string condition);

    /// <summary>Inserts what a query selects, even into an identity column.</summary>
    public abstract string Insert(string table, string columns, string query, bool hasIdentity);

    /// <summary>Selects a value for the table that its parameter names, or null if there is none.</summary>
    protected abstract string FindQuery { get; }

    /// <summary>Selects the names of the NOT NULL columns without a default, of the table that its parameter names.</summary>
    protected abstract string RequiredColumnsQuery { get; }

    protected abstract string LockAgainstWriters(string table);

    protected abstract string TypeName(DataType type, bool isKey);

    private bool Exists(Session session, DatabaseTable table)
    {
        using var found = session.Stream(FindQuery, Dialect.Quote(table));
        return session.Guard(() => found.Read() && !found.IsDBNull(0));
    }

    private List<DbColumn> ColumnsOf(Session session, DatabaseTable table)
    {
        using var none = session.Stream($"SELECT * FROM {Dialect.Quote(table)} WHERE 1 = 0");
        return session.Guard(() => none.GetColumnSchema().ToList());
    }

    private string? Highest(Session session, DatabaseTable table, string column)
    {
        using var row = session.Stream($"SELECT MAX({Dialect.Quote(column)}) FROM {Dialect.Quote(table)}");
        return session.Guard(() =>
            row.Read() && !row.IsDBNull(0) ? ValueAppender.Spell(Dialect.Map(row.GetColumnSchema()[0]).Fetch(row, 0)) : null);
    }
}
