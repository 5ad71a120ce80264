using System.Security.Cryptography;
using System.Text;
using IngestStudio.Connections;
using IngestStudio.Hosting;
using IngestStudio.State;
using IngestStudio.Streams;

namespace IngestStudio.SavedLoads;

/// <summary>A saved load with what the studio knows beside its document.</summary>
internal sealed class StoredLoad(SavedLoadRecord record)
{
    public const string SecretOwner = "the webhook";

    public SavedLoad Load { get; } = LoadDocument.OfStored(record.Document, record.Name);

    public StreamOrder Stream { get; } = StreamOrder.Parse(record.Stream ?? "{}", record.Name);

    public SavedLoadRecord Record => record;

    public DateTimeOffset? DueAt => record.DueAt is { } due ? new DateTimeOffset(due.Ticks, TimeSpan.Zero) : null;

    /// <summary>Keeps a load from overlapping itself in all processes of one home. Null while it runs.</summary>
    public static IDisposable? TryLock(string home, string lake, string name)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{lake}\n{name.ToUpperInvariant()}"));
        return FileLock.TryTake(Path.Join(home, "locks", $"load-{Convert.ToHexStringLower(hash)[..32]}"));
    }

    public string? RevealWebhook(string home) => record.SealedWebhook is { } secret
        ? new SecretBox(home).Open(secret, SecretOwner) : Load.Webhook;
}
