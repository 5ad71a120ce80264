using IngestStudio.Lake;

namespace IngestStudio.Hosting;

/// <summary>The lake that this server works on. Addresses in it are <c>container/path</c>.</summary>
internal sealed record StudioLake(string Name, ILakeStore Store, bool IsDemo)
{
    public ILakeResolver Resolver { get; } = LakeResolver.Within(Store);
}
