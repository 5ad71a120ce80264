using System.Data.Common;
using IngestStudio.Hosting;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace IngestStudio.State;

/// <summary>
/// Where a home's state is: in its SQLite file or, for a cluster, in PostgreSQL. Not a record, which would print the password.
/// </summary>
internal sealed class StateDatabase(string home, string? postgres) : IDbContextFactory<StudioDb>
{
    public const string Variable = "INGESTSTUDIO_POSTGRES";

    /// <summary>The connection string; null for SQLite.</summary>
    /// <exception cref="HostException">It is malformed.</exception>
    public string? Postgres => postgres is null ? null : CheckedPostgres();

    /// <summary>For messages.</summary>
    public string Name => postgres is null ? FileIn(home) : DescribePostgres();

    /// <summary>False for a home that no studio has used yet.</summary>
    public bool MayExist => postgres is not null || File.Exists(FileIn(home));

    public static string FileIn(string home) => Path.Join(home, "state.db");

    /// <summary>The connection string comes from the environment, or else from a file in the home, never from a visible argument.</summary>
    public static StateDatabase Of(string home) => new(home,
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given ? given
        : Path.Join(home, "postgres.connection") is var file && File.Exists(file) ? File.ReadAllText(file).Trim()
        : null);

    public StudioDb CreateDbContext() => postgres is null
        ? new StudioDb(new DbContextOptionsBuilder<StudioDb>().UseSqlite(SqliteSettings(SqliteOpenMode.ReadWriteCreate)).Options)
        : new PostgresStudioDb(PostgresOptions());

    /// <summary>Reads a whole table without Entity Framework, which would slow a command's start. One not made yet is empty.</summary>
    /// <exception cref="DbException">The database is damaged or out of reach.</exception>
    public List<T> Read<T>(string table, string[] columns, Func<DbDataReader, T> read)
    {
        var all = new List<T>();
        if (!MayExist)
            return all;
        using var connection = postgres is null ? new SqliteConnection(SqliteSettings(SqliteOpenMode.ReadWrite)) : ConnectToPostgres();
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = postgres is null
            ? $"SELECT 1 FROM sqlite_master WHERE name = '{table}'"
            : $"SELECT 1 WHERE to_regclass('\"{table}\"') IS NOT NULL";
        if (command.ExecuteScalar() is null)
            return all;
        command.CommandText = $"SELECT \"{string.Join("\", \"", columns)}\" FROM \"{table}\"";
        using var rows = command.ExecuteReader();
        while (rows.Read())
            all.Add(read(rows));
        return all;
    }

    private string SqliteSettings(SqliteOpenMode mode) =>
        new SqliteConnectionStringBuilder { DataSource = FileIn(home), Mode = mode, Pooling = false }.ToString();

    // Methods of their own, so that a command on SQLite does not load the driver.
    private DbConnection ConnectToPostgres()
    {
        var connection = NpgsqlFactory.Instance.CreateConnection();
        connection.ConnectionString = CheckedPostgres();
        return connection;
    }

    /// <summary>Npgsql's own strategy would hide an outage's <see cref="DbException"/> in an exception that means a bug.</summary>
    private DbContextOptions<PostgresStudioDb> PostgresOptions() => new DbContextOptionsBuilder<PostgresStudioDb>()
        .UseNpgsql(Postgres, npgsql => npgsql.ExecutionStrategy(needs => new NonRetryingExecutionStrategy(needs))).Options;

    private string CheckedPostgres() => PostgresSettings().ConnectionString;

    private string DescribePostgres()
    {
        var settings = PostgresSettings();
        return $"PostgreSQL {settings.Host}:{settings.Port}/{settings.Database}";
    }

    private NpgsqlConnectionStringBuilder PostgresSettings()
    {
        try
        {
            return new NpgsqlConnectionStringBuilder(postgres) is { Host: not null } settings ? settings : throw new FormatException();
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The cause would quote the text, with its password.
            throw new HostException($"{Variable} is not a connection string such as Host=db;Database=studio;Username=studio;Password=….");
        }
    }
}
