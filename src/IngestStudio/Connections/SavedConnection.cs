using System.Text.Json;
using IngestStudio.AzureStorage;
using IngestStudio.Databases;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.State;
using IngestStudio.Topics;

namespace IngestStudio.Connections;

/// <summary>What may be shown of a connection: everything but its secret.</summary>
/// <param name="Document">The settings as JSON, in the shape that <paramref name="Kind"/> names.</param>
internal sealed record SavedConnection(string Name, string Kind, string Document)
{
    public const string DatabaseKind = "database";
    public const string KafkaKind = "kafka";
    public const string EventHubsKind = "eventHubs";
    public const string StorageKind = "storage";

    /// <inheritdoc cref="ConnectionRecord.SecretVariable"/>
    public string? SecretVariable { get; init; }

    /// <summary>The environment variable that defines a connection that is not saved.</summary>
    public string? DefinedBy { get; init; }

    public bool HasStoredSecret { get; init; }

    public bool IsBroker => Kind is KafkaKind or EventHubsKind;

    /// <summary>Null for a connection of another kind.</summary>
    public DatabaseSettings? Database => Settings<DatabaseSettings>(DatabaseKind);

    public KafkaSettings? Kafka => Settings<KafkaSettings>(KafkaKind);

    public EventHubsSettings? EventHubs => Settings<EventHubsSettings>(EventHubsKind);

    public StorageSettings? Storage => Settings<StorageSettings>(StorageKind);

    public static bool IsInVault(string? secretVariable) => secretVariable?.Contains("://", StringComparison.Ordinal) == true;

    public static SavedConnection Of(string name, StorageSettings settings)
    {
        settings.Validate();
        return new(name, StorageKind, JsonSerializer.Serialize(settings, LoadDefinition.Json));
    }

    public static SavedConnection Of(string name, DatabaseSettings settings)
    {
        settings.Validate();
        return new(name, DatabaseKind, JsonSerializer.Serialize(settings, LoadDefinition.Json));
    }

    public static SavedConnection Of(string name, KafkaSettings settings)
    {
        settings.Validate();
        return new(name, KafkaKind, JsonSerializer.Serialize(settings, LoadDefinition.Json));
    }

    public static SavedConnection Of(string name, EventHubsSettings settings)
    {
        settings.Validate();
        return new(name, EventHubsKind, JsonSerializer.Serialize(settings, LoadDefinition.Json));
    }

    public static SavedConnection Of(ConnectionRecord record) => record.FormatVersion > ConnectionRecord.CurrentFormatVersion
        ? throw new HostException($"The connection {record.Name} was saved by a newer IngestStudio.")
        : new(record.Name, record.Kind, record.Document)
        {
            SecretVariable = record.SecretVariable,
            HasStoredSecret = record.SealedSecret is not null,
        };

    /// <summary>Whether a secret that was entered for one may be sent by the other: it goes to the same server, as safely.</summary>
    public bool SharesServerWith(SavedConnection other) => (Database, other.Database) is ({ } mine, { } theirs)
        ? mine with { Database = theirs.Database } == theirs
        : Document == other.Document;

    private T? Settings<T>(string kind)
        where T : class => Kind == kind ? JsonSerializer.Deserialize<T>(Document, LoadDefinition.Json) : null;
}
