using IngestStudio.Lake;

namespace IngestStudio.Loads.Streams;

/// <summary>Runs a load of new files, or of a topic, batch by batch.</summary>
internal sealed class StreamJob(LoadDefinition definition, ILakeResolver resolver)
{
    /// <summary>Who the table's history names.</summary>
    public string? User { get; init; }

    /// <summary>Safe to poll from any thread. A new object after each change.</summary>
    public StreamProgress Progress { get; private set; } = new();

    /// <summary>As of the last commit, whoever runs the stream.</summary>
    public static StreamProgress ReadProgress(LoadDefinition definition, ILakeResolver resolver) => throw new NotImplementedException();

    /// <summary>Forgets what the stream has read, so that it starts over.</summary>
    /// <exception cref="StreamBusyException">The stream is running.</exception>
    public static void Reset(LoadDefinition definition, ILakeResolver resolver, bool emptyTable, string? user) =>
        throw new NotImplementedException();

    /// <summary>Blocks until all that is there has been loaded or, if the load watches, until it is cancelled or fails for good.</summary>
    /// <exception cref="StreamBusyException">Another process, or this one, runs the stream.</exception>
    public LoadResult Run(CancellationToken cancellation) => throw new NotImplementedException($"{definition}{resolver}");
}

internal sealed class StreamBusyException(string message) : StudioException(message)
{
    public override bool IsPassing => true;
}
