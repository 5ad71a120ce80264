using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using IngestStudio.Databases.Dialects;

namespace IngestStudio.Databases;

internal sealed record TableEntry(DatabaseTable Name, bool IsView);

/// <summary>A connection that is ready to use. Each call connects anew and blocks. Not a record, which would print the password.</summary>
internal sealed class Database(string name, DatabaseSettings settings, string? password)
{
    public string Name => name;

    public DatabaseDialect Dialect { get; } = DatabaseDialect.Of(settings.Kind);

    /// <summary>Signs in, and gives the server's product and version.</summary>
    /// <exception cref="DatabaseException">The message names the cure.</exception>
    public string Test(CancellationToken cancellation = default)
    {
        using var session = Connect(null, cancellation);
        return Dialect.Describe(session.Connection.ServerVersion);
    }

    /// <summary>The tables and views that the user may see, without the system's own.</summary>
    public IReadOnlyList<TableEntry> ListTables(CancellationToken cancellation = default)
    {
        using var session = Connect(null, cancellation);
        var tables = session.List(
            Dialect.TablesQuery, row => new TableEntry(new(row.GetString(0), row.GetString(1)), row.GetString(2).Contains("VIEW")));
        return [.. tables.OrderBy(table => table.Name.Schema, StringComparer.OrdinalIgnoreCase)
            .ThenBy(table => table.Name.Name, StringComparer.OrdinalIgnoreCase)];
    }

    /// <param name="table">What errors are about.</param>
    public Session Connect(DatabaseTable? table, CancellationToken cancellation) =>
        new(this, Dialect.CreateConnection(settings, password), new DatabaseAddress(name, table), cancellation);

    /// <summary>What a driver's error means for the user.</summary>
    public DatabaseException Explain(DatabaseAddress place, Exception error, bool wasConnected)
    {
        var (fault, said) = Dialect.Classify(error);
        if (fault is DatabaseFault.Other or DatabaseFault.Unreachable && Causes(error).Any(cause => cause is AuthenticationException))
        {
            return new($"{place}: the certificate of {settings.Host} is not trusted. Install its authority on this computer, "
                + "or set the connection's encryption to trust any certificate.");
        }

        if (fault == DatabaseFault.Other && Causes(error).Any(cause => cause is IOException or SocketException or TimeoutException))
            fault = wasConnected ? DatabaseFault.Lost : DatabaseFault.Unreachable;
        said = said.TrimEnd('.', ' ', '\n') + ".";
        var message = fault switch
        {
            DatabaseFault.Unreachable when !wasConnected =>
                $"nothing answers as {Dialect.Product} at {settings.Server()}. Check the host and the port, that the server is running, "
                + "and that its firewall lets this computer in.",
            DatabaseFault.Unreachable or DatabaseFault.Lost => $"the connection to {settings.Server()} was lost. {said}",
            DatabaseFault.SignIn =>
                $"the server refused the user '{settings.User}'. Check the user and the password, and that it may connect from here.",
            DatabaseFault.NoDatabase => $"the database '{settings.Database}' does not exist, or is closed to this user. Check its name.",
            DatabaseFault.NoTable => $"{said} Check the schema, the name and its letter case; Manage lists the tables.",
            DatabaseFault.Denied => $"{said} Ask the database's owner to grant this to '{settings.User}'.",
            DatabaseFault.ReadOnly => $"{said} A query may only read, and a target must not be a read-only replica.",
            _ when !wasConnected && (said.Contains("SSL") || said.Contains("encryption")) => $"{said} Check the connection's encryption.",
            _ => said,
        };
        var passes = fault is DatabaseFault.Unreachable or DatabaseFault.Lost || error is DbException { IsTransient: true };
        return new($"{place}: {message}") { MayPass = passes };
    }

    private static IEnumerable<Exception> Causes(Exception? error)
    {
        for (; error is not null; error = error.InnerException)
            yield return error;
    }
}
