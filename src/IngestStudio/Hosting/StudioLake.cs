using IngestStudio.Lake;

namespace IngestStudio.Hosting;

/// <summary>The lake that this server works on. Addresses in it are <c>container/path</c>.</summary>
internal sealed record StudioLake(string Name, ILakeStore Store, bool IsDemo)
{
    /// <summary>Tells this lake's runs from those of other lakes served from the same home.</summary>
    public string Id { get; init; } = Name;

    public ILakeResolver Resolver { get; } = LakeResolver.Within(Store);
}
