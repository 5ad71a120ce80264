using IngestStudio.Streams;

namespace IngestStudio.Components.Monitor;

/// <summary>The streams that a page knows of.</summary>
internal sealed class StreamList
{
    private readonly Dictionary<string, StreamStatus> _streams = [];

    /// <summary>Failed streams first, then by name. Passing states do not count, or rows would move from under the pointer.</summary>
    public IReadOnlyList<StreamStatus> Ordered { get; private set; } = [];

    public StreamStatus? Find(string name) => _streams.GetValueOrDefault(name);

    public void Merge(StreamUpdate update)
    {
        foreach (var stream in update.Streams)
            _streams[stream.Name] = stream;
        Ordered =
        [
            .. _streams.Values.Where(stream => stream.State != StreamState.Deleted)
                .OrderBy(stream => stream.State != StreamState.Failed).ThenBy(stream => stream.Name, StringComparer.OrdinalIgnoreCase),
        ];
    }
}
