using System.Data.Common;
using IngestStudio.AzureStorage;
using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.State;
using IngestStudio.Topics;

namespace IngestStudio.Connections;

/// <summary>Reads a home's connections when one is asked for, and without Entity Framework, which would slow a command's start.</summary>
internal sealed class ConnectionTable(string home)
{
    /// <summary>Touched only for a connection that needs it, since it loads Azure's libraries.</summary>
    public AzureAccess Access { get => field ?? AzureAccess.Default; init; }

    public SecretBox Secrets { get; } = new(home);

    public IReadOnlyList<SavedConnection> List() =>
        [.. Read().Select(SavedConnection.Of).OrderBy(connection => connection.Name, StringComparer.OrdinalIgnoreCase)];

    /// <exception cref="Lake.StudioException">There is no such connection, or its secret cannot be had.</exception>
    public Database FindDatabase(string name) => DatabaseOf(Find($"db:{name}", name, SavedConnection.DatabaseKind));

    /// <exception cref="Lake.StudioException">There is no such connection, or its secret cannot be had.</exception>
    public Broker FindBroker(TopicAddress address) =>
        BrokerOf(Find($"{address}", address.Connection, SavedConnection.KafkaKind, SavedConnection.EventHubsKind));

    public Broker BrokerOf(ConnectionRecord record)
    {
        var (connection, address, secret) = (SavedConnection.Of(record), new TopicAddress(record.Name, null), SecretOf(record));
        return connection.EventHubs is { } hubs
            ? hubs.Open(address, secret, () => Access.CredentialOf(hubs.SignIn == EventHubsSignIn.HostIdentity
                ? new(IdentityKind.Host)
                : new(IdentityKind.ServicePrincipal, hubs.TenantId, hubs.ClientId,
                    secret ?? throw new OptionException("Enter the client secret."))))
            : connection.Kafka!.Open(address, secret);
    }

    public Database DatabaseOf(ConnectionRecord record) => new(record.Name, SavedConnection.Of(record).Database!, SecretOf(record));

    public string? SecretOf(ConnectionRecord record) => record switch
    {
        { SecretVariable: { } reference } when SavedConnection.IsInVault(reference) => FromVault(reference),
        { SecretVariable: { } variable } => Environment.GetEnvironmentVariable(variable) ?? throw new HostException(
            $"The connection {record.Name} takes its secret from the environment variable {variable}, which is not set. "
            + "Set it where IngestStudio is started."),
        { SealedSecret: { } secret } => Secrets.Open(secret, record.Name),
        _ => null,
    };

    public List<ConnectionRecord> Read()
    {
        var database = StateDatabase.Of(home);
        try
        {
            return database.Read("Connections", ["Name", "Kind", "FormatVersion", "Document", "SealedSecret", "SecretVariable"],
                row => new ConnectionRecord
                {
                    Name = row.GetString(0),
                    Kind = row.GetString(1),
                    FormatVersion = row.GetInt32(2),
                    Document = row.GetString(3),
                    SealedSecret = row.GetValue(4) as string,
                    SecretVariable = row.GetValue(5) as string,
                });
        }
        catch (DbException error)
        {
            throw new HostException($"{database.Name}: the connections cannot be read. {error.Message}", error);
        }
    }

    private string FromVault(string reference) => Access.Vault.Read(reference);

    private ConnectionRecord Find(string address, string name, params string[] kinds)
    {
        var all = Read().FindAll(record => kinds.Contains(record.Kind));
        var known = all.Count > 0 ? $" There are: {string.Join(", ", all.Select(record => record.Name).Order())}." : "";
        return all.Find(record => record.Name == name)
            ?? throw new HostException($"{address}: no such connection is saved in {home}. Add it in the studio, under Manage.{known}");
    }
}
