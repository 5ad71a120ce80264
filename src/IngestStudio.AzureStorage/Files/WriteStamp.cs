using Azure.Storage.Blobs.Models;

namespace IngestStudio.AzureStorage.Files;

/// <summary>
/// Marks a blob as the work of one write. When a reply is lost, the repeated request fails its condition because of its own first
/// attempt, and only this tells that from a lost race.
/// </summary>
internal sealed class WriteStamp
{
    private const string Key = "ingeststudio_write";

    public string Id { get; } = $"{Guid.NewGuid():N}";

    public Dictionary<string, string> On(IDictionary<string, string>? metadata) =>
        new(metadata ?? new Dictionary<string, string>(), StringComparer.OrdinalIgnoreCase) { [Key] = Id };

    public bool IsOn(BlobProperties? blob) => blob is not null && blob.Metadata.TryGetValue(Key, out var id) && id == Id;
}
