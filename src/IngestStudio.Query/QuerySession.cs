using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Query.Native;
using IngestStudio.Query.Scanning;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query;

/// <summary>A sandboxed DuckDB over one lake. Its views and tables last as long as it does. One statement runs at a time.</summary>
internal sealed class QuerySession : IDisposable
{
    private readonly Dictionary<string, Dataset> _registered = [];
    private readonly ILakeResolver? _lake;
    private readonly QueryLimits _limits;
    private readonly Sources _sources;
    private readonly Task<Sandbox> _starting;
    private Sandbox? _sandbox;
    private QueryResult? _running;

    /// <param name="lake">Null: only registered datasets can be read.</param>
    public QuerySession(ILakeResolver? lake, QueryLimits? limits = null)
    {
        (_lake, _limits) = (lake, limits ?? new QueryLimits());
        _sources = new Sources(Open);
        _starting = EarlySandbox.Claim(_limits) ?? Task.FromResult(new Sandbox(_limits));
    }

    /// <summary>Apply to every path.</summary>
    public ReadOptions Options { get; set; } = ReadOptions.Detect;

    /// <summary>Opens the addresses that are not the lake's, and gives null for those that are.</summary>
    public Func<string, CancellationToken, Dataset?>? OpenOther { get; init; }

    /// <summary>Starts DuckDB on another thread, for a process that will soon open a session.</summary>
    public static IDisposable Preload() => new EarlySandbox();

    /// <summary>Makes any dataset a temporary view.</summary>
    public void Register(string name, Dataset dataset)
    {
        _registered[name] = dataset;
        Execute($"CREATE OR REPLACE TEMP VIEW {SqlText.Name(name)} AS FROM {new LakeAddress(AddressKind.Registered, name).ToSql()}")
            .Dispose();
    }

    /// <summary>Runs exactly one statement.</summary>
    public QueryResult Execute(string sql, CancellationToken cancellation = default) => SqlStatement.Split(sql) is [var statement]
        ? Start(statement, cancellation)
        : throw new QueryException("Exactly one statement is needed here.");

    public void Dispose()
    {
        _running?.Dispose();
        EarlySandbox.End(_starting);
    }

    /// <summary>Ends the result before it.</summary>
    public QueryResult Start(SqlStatement statement, CancellationToken cancellation)
    {
        _running?.Dispose();
        _sources.BeginStatement(cancellation);
        if (_sandbox is null)
        {
            // DuckDB may still be starting.
            _sources.OpenAhead(statement.References);
            ScanFunction.Register(_sandbox = _starting.GetAwaiter().GetResult(), _sources);
        }

        _sources.Conditions = WhereClauses.Find(_sandbox, statement);
        _running = new QueryResult(
            _sandbox, _sources, statement, new ScanOptions { Threads = _limits.Threads, Cancellation = cancellation });
        _running.Start();
        return _running;
    }

    private Dataset Open(LakeAddress address, CancellationToken cancellation)
    {
        if (address.Kind == AddressKind.Registered)
            return _registered.GetValueOrDefault(address.Path) ?? throw new QueryException($"There is no table {address.Path}.");
        if (OpenOther?.Invoke(address.Path, cancellation) is { } other)
            return other;
        var location = _lake?.Resolve(address.Path) ?? throw new QueryException($"{address.Path}: files cannot be read here.");
        if (address.Kind == AddressKind.Delta && !DeltaTable.IsTable(location))
            throw new QueryException($"{address.Path}: there is no Delta table here.");
        var options = address is { Version: null, AsOf: null } ? Options : Options with { Version = address.Version, AsOf = address.AsOf };
        return LakeData.Open(location, options, cancellation);
    }
}
