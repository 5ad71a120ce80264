using IngestStudio.Streams;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Monitor;

/// <summary>A tab that follows one stream.</summary>
public abstract class StreamView : LiveView
{
    [Parameter, EditorRequired]
    public string Name { get; set; } = "";

    [Inject]
    private protected StreamService Streams { get; set; } = null!;

    /// <summary>Null until it is known.</summary>
    private protected StreamStatus? Stream { get; private set; }

    protected override void OnInitialized() => Follow(closed => Streams.WatchAsync(Name, closed), stream => Stream = stream);
}
