using IngestStudio.Formats.Columns;

namespace IngestStudio.Query.Native;

/// <summary>An in-memory DuckDB database that reaches no file, address or extension, and whose settings cannot be changed.</summary>
internal sealed class Sandbox : IDisposable
{
    private const string LockedSettings = """
        SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'; SET errors_as_json = true; SET allow_persistent_secrets = false;
        SET enable_external_access = false; SET lock_configuration = true
        """;

    private readonly DirectoryInfo _spill = Directory.CreateTempSubdirectory("ingeststudio-sql-");
    private nint _database;
    private nint _connection;

    public Sandbox(QueryLimits limits)
    {
        try
        {
            Open(limits);
            Lock();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public nint Connection => _connection;

    /// <summary>For our own short statements: runs one and gives all its rows.</summary>
    public ColumnBatch Run(string sql)
    {
        using var statement = Prepared.Of(this, sql, default);
        var rows = new ColumnBatch(statement.Schema);
        statement.Start(default);
        statement.Fill(rows, int.MaxValue, long.MaxValue);
        return rows;
    }

    public void Dispose()
    {
        // Disconnecting waits for whatever an abandoned statement is still computing.
        Duck.Interrupt(_connection);
        Duck.Disconnect(ref _connection);
        Duck.Close(ref _database);
        if (Directory.Exists(_spill.FullName))
            _spill.Delete(recursive: true);
    }

    private void Lock()
    {
        var failed = Duck.Query(_connection, LockedSettings, out var result) != 0;
        var error = failed ? DuckException.From(Duck.ResultError(ref result), LockedSettings, 0) : null;
        Duck.DestroyResult(ref result);
        if (error is not null)
            throw new QueryException($"DuckDB could not start. {error.Message}");
    }

    private void Open(QueryLimits limits)
    {
        (string Name, string Value)[] settings =
        [
            ("autoinstall_known_extensions", "false"), ("autoload_known_extensions", "false"), ("allow_community_extensions", "false"),
            ("threads", $"{limits.Threads}"), ("memory_limit", $"{limits.MemoryBytes}B"),
            ("temp_directory", _spill.FullName), ("max_temp_directory_size", $"{limits.SpillBytes}B"),
        ];
        if (Duck.CreateConfig(out var config) != 0)
            throw new QueryException("DuckDB could not start.");
        try
        {
            foreach (var (name, value) in settings)
            {
                if (Duck.SetConfig(config, name, value) != 0)
                    throw new QueryException($"DuckDB does not take {value} as its {name}.");
            }

            if (Duck.OpenExt(":memory:", out _database, config, out var error) != 0 || Duck.Connect(_database, out _connection) != 0)
                throw new QueryException($"DuckDB could not start. {Duck.TakeText(error)}");
        }
        finally
        {
            Duck.DestroyConfig(ref config);
        }
    }
}
