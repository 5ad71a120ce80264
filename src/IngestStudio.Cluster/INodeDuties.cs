namespace IngestStudio.Cluster;

/// <summary>What the host does for the other nodes.</summary>
internal interface INodeDuties
{
    /// <summary>The names of the streams that this node runs.</summary>
    IReadOnlyList<string> Streams { get; }

    /// <summary>How many runs this node coordinates.</summary>
    int Runs { get; }

    /// <summary>Takes what another node has passed to <see cref="Nodes.TellWebNodes"/>.</summary>
    void Hear(string news);

    /// <summary>False if the run is not this node's.</summary>
    bool Cancel(Guid run);
}
