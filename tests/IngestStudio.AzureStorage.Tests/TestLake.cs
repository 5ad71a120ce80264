using System.Text;

namespace IngestStudio.AzureStorage.Tests;

/// <summary>A container of a test's own, in any store.</summary>
internal sealed class TestLake(ILakeStore store) : IDisposable
{
    public ILakeStore Store => store;

    public string Container { get; } = $"ingeststudio-test-{Guid.NewGuid():N}";

    public LakeLocation this[string path] => new(store, LakePath.Parse($"{Container}/{path}"));

    /// <summary>It retries at once, has a cache of its own, and never looks for an identity.</summary>
    public static AzureAccess Access(long cacheBytes = 0, TimeProvider? clock = null) => new()
    {
        FirstPause = TimeSpan.FromMilliseconds(1),
        Cache = new BlockCache(cacheBytes),
        Clock = clock ?? TimeProvider.System,
        Credentials = _ => throw new InvalidOperationException("This test signs in without Entra."),
    };

    public static AzureStore OnAzurite(string? url = null, AzureAccess? access = null) =>
        new(StorageSettings.Of(url ?? Azurite.Url, StorageSignIn.Key), Azurite.Key, access ?? Access());

    public static byte[] Noise(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }

    public LakeLocation Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public LakeLocation Write(string path, byte[] bytes)
    {
        using var file = store.Create(this[path].Path);
        file.Content.Write(bytes);
        file.Replace();
        return this[path];
    }

    public string Read(string path) => Encoding.UTF8.GetString(this[path].GetFile().ReadRange(0, int.MaxValue));

    /// <summary>In order, and folders with a slash.</summary>
    public string Names(string folder = "", bool recursive = true) => string.Join(' ', store.List(this[folder].Path, recursive)
        .Select(entry => $"{entry.Path.RelativeTo(this[folder].Path)}{(entry.IsFolder ? "/" : "")}").Order(StringComparer.Ordinal));

    public void Dispose() => store.Delete(this[""].Path);
}

internal sealed class OneMount(string name, ILakeStore store) : IMounts
{
    public ILakeStore Open(string asked) => asked == name ? store : throw new LakeException(LakeFault.InvalidPath, $"No {asked}.");

    public (string Name, LakePath Path)? Serving(string url) => store.FromAbsolute(url) is { } path ? (name, path) : null;
}
