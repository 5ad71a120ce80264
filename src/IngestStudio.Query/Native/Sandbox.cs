using IngestStudio.Formats.Columns;

namespace IngestStudio.Query.Native;

/// <summary>An in-memory DuckDB database that reaches no file, address or extension, and whose settings cannot be changed.</summary>
internal sealed class Sandbox : IDisposable
{
    private readonly DirectoryInfo _spill = Directory.CreateTempSubdirectory("ingeststudio-sql-");
    private nint _database;
    private nint _connection;

    public Sandbox(QueryLimits limits)
    {
        try
        {
            Open(limits);
            string[] settings =
            [
                "GLOBAL TimeZone = 'UTC'", "GLOBAL Calendar = 'gregorian'", "errors_as_json = true", "allow_persistent_secrets = false",
                "enable_external_access = false", "lock_configuration = true",
            ];
            foreach (var setting in settings)
                Run($"SET {setting}");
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
        Duck.Disconnect(ref _connection);
        Duck.Close(ref _database);
        if (Directory.Exists(_spill.FullName))
            _spill.Delete(recursive: true);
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
