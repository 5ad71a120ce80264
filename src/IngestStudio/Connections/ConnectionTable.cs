using Azure.Core;
using Azure.Identity;
using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.State;
using IngestStudio.Topics;
using Microsoft.Data.Sqlite;

namespace IngestStudio.Connections;

/// <summary>Reads a home's connections when one is asked for, and without Entity Framework, which would slow a command's start.</summary>
internal sealed class ConnectionTable(string home)
{
    /// <summary>Made only for a connection that asks for it, since it looks for a managed identity. It keeps its tokens.</summary>
    private static readonly Lazy<TokenCredential> HostIdentity = new(() => new DefaultAzureCredential());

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
            ? hubs.Open(address, secret, () => hubs.SignIn == EventHubsSignIn.HostIdentity
                ? HostIdentity.Value
                : new ClientSecretCredential(hubs.TenantId, hubs.ClientId, secret ?? throw new OptionException("Enter the client secret.")))
            : connection.Kafka!.Open(address, secret);
    }

    public Database DatabaseOf(ConnectionRecord record) => new(record.Name, SavedConnection.Of(record).Database!, SecretOf(record));

    public string? SecretOf(ConnectionRecord record) => record switch
    {
        { SecretVariable: { } variable } => Environment.GetEnvironmentVariable(variable) ?? throw new HostException(
            $"The connection {record.Name} takes its secret from the environment variable {variable}, which is not set. "
            + "Set it where IngestStudio is started."),
        { SealedSecret: { } secret } => Secrets.Open(secret, record.Name),
        _ => null,
    };

    public List<ConnectionRecord> Read()
    {
        var (file, records) = (StudioState.FileIn(home), new List<ConnectionRecord>());
        if (!File.Exists(file))
            return records;
        try
        {
            var settings = new SqliteConnectionStringBuilder { DataSource = file, Mode = SqliteOpenMode.ReadWrite, Pooling = false };
            using var connection = new SqliteConnection(settings.ToString());
            connection.Open();
            using var exists = new SqliteCommand("SELECT 1 FROM sqlite_master WHERE name = 'Connections'", connection);
            if (exists.ExecuteScalar() is null)
                return records;
            using var all = new SqliteCommand(
                "SELECT Name, Kind, FormatVersion, Document, SealedSecret, SecretVariable FROM Connections", connection);
            using var rows = all.ExecuteReader();
            while (rows.Read())
            {
                records.Add(new ConnectionRecord
                {
                    Name = rows.GetString(0),
                    Kind = rows.GetString(1),
                    FormatVersion = rows.GetInt32(2),
                    Document = rows.GetString(3),
                    SealedSecret = rows.GetValue(4) as string,
                    SecretVariable = rows.GetValue(5) as string,
                });
            }

            return records;
        }
        catch (SqliteException error)
        {
            throw new HostException($"{file}: the connections cannot be read. {error.Message}", error);
        }
    }

    private ConnectionRecord Find(string address, string name, params string[] kinds)
    {
        var all = Read().FindAll(record => kinds.Contains(record.Kind));
        var known = all.Count > 0 ? $" There are: {string.Join(", ", all.Select(record => record.Name).Order())}." : "";
        return all.Find(record => record.Name == name)
            ?? throw new HostException($"{address}: no such connection is saved in {home}. Add it in the studio, under Manage.{known}");
    }
}
