using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts;

/// <summary>What outlasts one run of a script: DuckDB, the temporary tables, and the way from names and addresses to data.</summary>
internal sealed class SessionState : ILakeResolver, IDisposable
{
    private const string TemporaryPrefix = "temporary:";
    private const string ScanScheme = "opened";

    private readonly Lazy<DirectoryInfo> _scratch = new(() => Directory.CreateTempSubdirectory("ingeststudio-tables-"));
    private readonly Dictionary<string, Dataset> _scans = [];
    private readonly HashSet<string> _keptScans = [];
    private readonly CatalogResolver _resolver;
    private readonly Task<QuerySession> _starting;
    private bool _mayHaveLocals;

    public SessionState(ScriptOptions options)
    {
        Options = options;
        _resolver = new CatalogResolver(new AccountResolver(options.Lake, options.Account), options.Catalog);

        // DuckDB starts while the first script is parsed.
        _starting = Task.Run(() => new QuerySession(this, limits: options.Limits) { OpenOther = OpenOther });
    }

    public ScriptOptions Options { get; }

    public ReadOptions Read { get; set; } = ReadOptions.Detect;

    /// <summary>The table whose identity column takes given values.</summary>
    public TableName? IdentityInsert { get; set; }

    /// <summary>As SET DATEFIRST left it.</summary>
    public int FirstWeekday { get; set; } = DateFunctions.Sunday;

    public QuerySession Query
    {
        get
        {
            var query = _starting.GetAwaiter().GetResult();
            query.Options = Read;
            return query;
        }
    }

    private Warehouse Temporary => new(LakeResolver.FileSystem.Resolve(_scratch.Value.FullName), TemporaryPrefix);

    public static bool IsTemporary(string address) => address.StartsWith(TemporaryPrefix, StringComparison.Ordinal);

    /// <summary>A name that starts with <c>#</c> belongs to the session, whatever its schema.</summary>
    public static TableName Qualify(string? schema, string name) =>
        new(name.StartsWith('#') || string.IsNullOrEmpty(schema) ? TableName.DefaultSchema : schema, name);

    public Warehouse CatalogOf(TableName name) => name.IsTemporary ? Temporary : Options.Catalog;

    public CatalogObject? Find(TableName name) => CatalogOf(name).Find(name);

    public CatalogObject Get(TableName name) => Find(name) ?? throw new CatalogException($"There is no table or view {name}.");

    public LakeLocation Resolve(string address) =>
        (IsTemporary(address) ? new CatalogResolver(_resolver, Temporary) : _resolver).Resolve(address);

    /// <summary>For files that a statement writes, which must not land among a table's.</summary>
    public LakeLocation ResolveInLake(string address) => IsTemporary(address) || _resolver.NameIn(address) is not null
        ? throw new QueryException($"{address}: files can be written to the lake, but not into the catalog.")
        : Resolve(address);

    /// <summary>Whether DuckDB itself has a table or view of this name.</summary>
    public bool HasLocal(string name)
    {
        if (!_mayHaveLocals)
            return false;
        using var found = Query.Execute(
            $"SELECT 1 FROM information_schema.tables WHERE table_schema = 'main' AND lower(table_name) = lower({SqlText.Literal(name)})");
        return found.Next() is not null;
    }

    /// <summary>The tables and views that end with the session.</summary>
    public List<TemporaryObject> Temporaries()
    {
        var found = (_scratch.IsValueCreated ? Temporary.Objects() : []).Select(entry => Temporary.Find(entry.Name)).OfType<CatalogObject>()
            .Select(table => new TemporaryObject(table.Name.Name, table.Columns)).ToList();
        if (!_mayHaveLocals)
            return found;
        var columns = new List<(string Table, CatalogColumn Column)>();
        using var rows = Query.Execute(
            "SELECT table_name, column_name, lower(data_type) FROM information_schema.columns WHERE table_schema = 'main' "
            + "ORDER BY table_name, ordinal_position");
        while (rows.Next() is { } batch)
        {
            columns.AddRange(Enumerable.Range(0, batch.RowCount)
                .Select(row => (batch.GetText(row, 0)!, new CatalogColumn(batch.GetText(row, 1) ?? "", batch.GetText(row, 2) ?? ""))));
        }
        return [.. found, .. columns.GroupBy(row => row.Table, row => row.Column, (table, own) => new TemporaryObject(table, [.. own]))];
    }

    /// <summary>SQL that reads a dataset until the statement ends, to stand after FROM.</summary>
    public string Scan(Dataset dataset)
    {
        var key = $"{Guid.NewGuid():N}";
        _scans[key] = dataset;
        return new LakeAddress(AddressKind.Path, $"{ScanScheme}:{key}").ToSql();
    }

    /// <summary>After a statement that made something in DuckDB: a view there will need the statement's scans again.</summary>
    public void KeepLocal()
    {
        _mayHaveLocals = true;
        _keptScans.UnionWith(_scans.Keys);
    }

    public void ForgetScans()
    {
        foreach (var key in _scans.Keys.Except(_keptScans).ToList())
            _scans.Remove(key);
    }

    public void Dispose()
    {
        if (Task.WaitAny(_starting) == 0 && _starting.IsCompletedSuccessfully)
            _starting.Result.Dispose();
        if (_scratch.IsValueCreated)
            _scratch.Value.Delete(recursive: true);
    }

    private Dataset? OpenOther(string address, CancellationToken cancellation) => address.Split(':', 2) switch
    {
        [HistoryRows.Scheme, var table] => HistoryRows.Of(Resolve(table), cancellation),
        [ScanScheme, var key] => _scans.GetValueOrDefault(key),
        _ when DatabaseAddress.Is(address) => DatabaseData.Open(Options.Lake, address, null, ReadOptions.Detect, cancellation),
        _ => null,
    };
}
