using System.Text.RegularExpressions;
using IngestStudio.Access;
using IngestStudio.AzureStorage;
using IngestStudio.Demo;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Connections;

/// <summary>Adds, changes and deletes connections. Calls block.</summary>
internal sealed partial class ConnectionBook(IDbContextFactory<StudioDb> databases, ConnectionTable table, StudioLake lake, Gate gate)
{
    /// <param name="secret">Null keeps the stored one, if <see cref="SavedConnection.HasStoredSecret"/>.</param>
    /// <exception cref="OptionException">A setting is wrong, or the name is taken and <paramref name="replaces"/> is false.</exception>
    public void Save(SavedConnection connection, string? secret, bool replaces = false) => gate.Run(
        Role.Admin, "Save connection", connection.Name, () =>
    {
        var record = RecordOf(connection, secret);

        // This connects to nothing, but finds a secret that is missing or malformed.
        if (connection is { IsBroker: true, SecretVariable: null })
            table.BrokerOf(record);
        if (connection is { Storage: { } storage, SecretVariable: null })
            storage.Bare(table.SecretOf(record));
        if (connection.Storage is not null && StorageConnections.Variables().TryGetValue(record.Name, out var variable))
            throw new OptionException($"The variable {variable} defines a connection of this name. Choose another.");
        databases.Transact(db =>
        {
            if (db.Connections.Where(other => other.Name == record.Name).ExecuteDelete() > 0 && !replaces)
                throw new OptionException($"There is already a connection named {record.Name}.");
            db.Connections.Add(record);
            return db.SaveChanges();
        });
        lake.Storage?.Forget();
    });

    /// <summary>Signs in as the connection would if it were saved so, and says what answered.</summary>
    public string Test(SavedConnection connection, string? secret, CancellationToken cancellation) => gate.Run(
        Role.Admin, "Test connection", connection.Name, () =>
    {
        var record = RecordOf(connection, secret);
        if (SavedConnection.IsInVault(record.SecretVariable))
            table.Access.Vault.Forget(record.SecretVariable!);
        if (connection.Storage is { } storage)
            return new AzureStore(storage, table.SecretOf(record), table.Access, retries: 1).Test();
        if (!connection.IsBroker)
            return table.DatabaseOf(record).Test(cancellation);
        var topics = table.BrokerOf(record).ListTopics(cancellation).Count;
        return connection.Kafka is null
            ? $"Event Hubs, with {Display.Count(topics, "hub")}"
            : $"Kafka, with {Display.Count(topics, "topic")}";
    });

    public void Delete(string name) => gate.Run(Role.Admin, "Delete connection", name, () =>
    {
        databases.Transact(db => db.Connections.Where(record => record.Name == name).ExecuteDelete());
        lake.Storage?.Forget();
    });

    [GeneratedRegex(@"^\w[\w.-]{0,62}\z")]
    private static partial Regex ValidName();

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex ValidVariable();

    private ConnectionRecord RecordOf(SavedConnection connection, string? secret)
    {
        if (!ValidName().IsMatch(connection.Name))
            throw new OptionException("Enter a name of up to 63 letters, digits, dots, dashes and underscores.");
        if (connection is { IsBroker: true, Name: DemoBroker.Name })
            throw new OptionException($"{DemoBroker.Name} is the name of the demo's own broker. Choose another.");
        if (SavedConnection.IsInVault(connection.SecretVariable))
            KeyVault.Parse(connection.SecretVariable!);
        else if (connection.SecretVariable is { } variable && !ValidVariable().IsMatch(variable))
            throw new OptionException("Enter the name of an environment variable, such as SHOP_PASSWORD.");
        return new ConnectionRecord
        {
            Name = connection.Name,
            Kind = connection.Kind,
            Document = connection.Document,
            SecretVariable = connection.SecretVariable,
            SealedSecret = connection.SecretVariable is not null ? null
                : secret is not null ? table.Secrets.Seal(secret, connection.Name)
                : connection.HasStoredSecret ? Kept(connection) : null,
        };
    }

    /// <summary>Otherwise editing the host would be a way to read a secret.</summary>
    private string? Kept(SavedConnection connection) =>
        table.Read().Find(record => record.Name == connection.Name) is { } stored && SavedConnection.Of(stored).SharesServerWith(connection)
            ? stored.SealedSecret
            : throw new OptionException("Enter the password again: the saved one is for another server, user or encryption.");
}
