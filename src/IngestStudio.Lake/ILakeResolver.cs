using IngestStudio.Lake.Local;

namespace IngestStudio.Lake;

/// <summary>Turns an address, as users type it and load definitions store it, into a location.</summary>
public interface ILakeResolver
{
    /// <exception cref="LakeException">The address is not valid, or no store serves it.</exception>
    LakeLocation Resolve(string address);
}

public static class LakeResolver
{
    /// <summary>Addresses are paths on this computer, relative to the working folder. For commands, never for a server.</summary>
    public static ILakeResolver FileSystem { get; } = new Resolver(LocalStore.Locate);

    /// <summary>Addresses are <c>container/path</c> in one store.</summary>
    public static ILakeResolver Within(ILakeStore store) => new Resolver(address => new LakeLocation(store, LakePath.Parse(address)));

    private sealed class Resolver(Func<string, LakeLocation> locate) : ILakeResolver
    {
        public LakeLocation Resolve(string address)
        {
            if (string.IsNullOrWhiteSpace(address))
                throw new LakeException(LakeFault.InvalidPath, "The path is empty.");
            if (address.Contains("://", StringComparison.Ordinal))
            {
                throw new LakeException(
                    LakeFault.InvalidPath, $"{address}: no connection serves this URL; only local folders can be read.");
            }

            return locate(address);
        }
    }
}
