using IngestStudio.AzureStorage;
using IngestStudio.Components.Data;
using IngestStudio.Components.Topics;
using IngestStudio.Connections;
using IngestStudio.Databases;
using IngestStudio.Databases.Dialects;
using IngestStudio.Lake;
using IngestStudio.Topics;

namespace IngestStudio.Components.Manage.Kinds;

/// <summary>What the list and the dialog know of one kind of connection.</summary>
/// <param name="Key">As it is stored.</param>
/// <param name="Form">A <see cref="ConnectionForm"/>.</param>
/// <param name="LinkTo">The page that browses the connection of a name.</param>
internal sealed record ConnectionKind(
    string Key, string Title, string Icon, Type Form, Func<SavedConnection, string> Describe, Func<string, string> LinkTo)
{
    public static IReadOnlyList<ConnectionKind> All { get; } =
    [
        new(SavedConnection.DatabaseKind, "Database", ManageHub.DatabaseIcon, typeof(DatabaseForm),
            saved => Summary(saved.Database!), name => ManageHub.LinkTo(new DatabaseAddress(name))),
        new(SavedConnection.StorageKind, "Azure storage", ManageHub.StorageIcon, typeof(StorageForm),
            saved => Summary(saved.Storage!), name => $"{DataLinks.To(MountedStore.RootOf(name))}"),
        new(SavedConnection.KafkaKind, "Kafka", TopicLinks.BrokerIcon, typeof(KafkaForm), saved => Summary(saved.Kafka!), TopicLinks.ToAll),
        new(SavedConnection.EventHubsKind, "Azure Event Hubs", TopicLinks.BrokerIcon, typeof(EventHubsForm),
            saved => Summary(saved.EventHubs!), TopicLinks.ToAll),
    ];

    /// <summary>Null for a kind that a newer version has saved.</summary>
    public static ConnectionKind? Of(string key) => All.FirstOrDefault(kind => kind.Key == key);

    private static string Summary(DatabaseSettings settings) =>
        $"{DatabaseDialect.Of(settings.Kind).Product} · {settings.User}@{settings.Server()}/{settings.Database}".TrimEnd('/');

    private static string Summary(StorageSettings settings) => $"Azure storage · {settings.Account()}/{settings.Container}".TrimEnd('/')
        + settings.SignIn switch
        {
            StorageSignIn.Sas => " · SAS",
            StorageSignIn.Key => " · key",
            StorageSignIn.Anonymous => " · public",
            _ => " · Entra",
        };

    private static string Summary(KafkaSettings settings) =>
        $"Kafka · {(settings.User is null ? "" : $"{settings.User}@")}{settings.Servers}" + (settings.UsesTls ? "" : " · not encrypted");

    private static string Summary(EventHubsSettings settings) => $"Event Hubs · {settings.Namespace ?? "connection string"}"
        + (settings.SignIn == EventHubsSignIn.ConnectionString ? "" : " · Entra");
}
