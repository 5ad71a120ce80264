using System.Data;
using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using IngestStudio.Databases.Dialects;

namespace IngestStudio.Databases;

/// <summary>One open connection, with errors in our words. Disposing it rolls back whatever was not committed.</summary>
internal sealed class Session : IDisposable
{
    private readonly Database _database;
    private readonly bool _wasConnected;
    private readonly CancellationTokenRegistration _onCancel;
    private volatile DbCommand? _command;

    public Session(Database database, DbConnection connection, DatabaseAddress place, CancellationToken cancellation)
    {
        (_database, Connection, Place, Cancellation) = (database, connection, place, cancellation);
        try
        {
            // Waiting on the token too, because not every driver heeds it while it signs in.
            Guard(() => connection.OpenAsync(cancellation).WaitAsync(cancellation).GetAwaiter().GetResult());
            _wasConnected = true;
            _onCancel = cancellation.Register(Interrupt);
            Execute(Dialect.SessionSetup);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DbConnection Connection { get; }

    public DatabaseAddress Place { get; }

    public CancellationToken Cancellation { get; }

    public DbTransaction? Transaction { get; private set; }

    public DatabaseDialect Dialect => _database.Dialect;

    public void Begin() => Transaction = Guard(() => Connection.BeginTransaction());

    /// <summary>Gives the number of rows that were changed.</summary>
    public long Execute(string sql) => Guard(() => Command(sql).ExecuteNonQuery());

    public List<T> List<T>(string sql, Func<DbDataReader, T> read) => Guard(() =>
    {
        using var rows = Command(sql).ExecuteReader();
        var all = new List<T>();
        while (rows.Read())
            all.Add(read(rows));
        return all;
    });

    /// <summary>Starts a query whose rows are fetched as they are read.</summary>
    public DbDataReader Stream(string sql, string? parameter = null) => Guard(() =>
    {
        var command = Command(sql);
        Dialect.Prepare(command, parameter);
        return command.ExecuteReader();
    });

    /// <summary>Asks the server to stop the running statement. Safe on any thread.</summary>
    public void Interrupt() => Quietly(() => _command?.Cancel());

    public void Guard(Action work) => Guard(() =>
    {
        work();
        return true;
    });

    public T Guard<T>(Func<T> work)
    {
        try
        {
            Cancellation.ThrowIfCancellationRequested();
            return work();
        }
        catch (Exception error) when (IsFromDriver(error))
        {
            Cancellation.ThrowIfCancellationRequested();
            throw _database.Explain(Place, error, _wasConnected);
        }
    }

    /// <summary>Past this point a cancel is too late.</summary>
    public void Commit()
    {
        _onCancel.Dispose();
        Cancellation.ThrowIfCancellationRequested();
        try
        {
            Transaction!.Commit();
        }
        catch (Exception error) when (IsFromDriver(error))
        {
            var explained = _database.Explain(Place, error, wasConnected: true);
            throw Connection.State == ConnectionState.Open ? explained : new DatabaseException(
                $"{explained.Message} The commit's outcome is unknown: the table has all of the rows or none. Look before loading again.")
            {
                MayHaveCommitted = true,
            };
        }
    }

    /// <summary>For tidying up: a connection that is already broken has nothing more to tell.</summary>
    public static void Quietly(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (IsFromDriver(error) || error is OperationCanceledException)
        {
            // The server ends the statement and the transaction when the connection goes.
        }
    }

    public void Dispose()
    {
        _onCancel.Dispose();
        Quietly(Connection.Dispose);
        _command?.Dispose();
    }

    private static bool IsFromDriver(Exception error) => error is DbException or IOException or SocketException or TimeoutException
        or AuthenticationException or InvalidOperationException or InvalidCastException or FormatException or NotSupportedException;

    private DbCommand Command(string sql)
    {
        _command?.Dispose();
        var command = Connection.CreateCommand();
        (command.CommandText, command.CommandTimeout, command.Transaction) = (sql, 0, Transaction);
        return _command = command;
    }
}
