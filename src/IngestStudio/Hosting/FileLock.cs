using IngestStudio.Lake.Local;

namespace IngestStudio.Hosting;

/// <summary>Locks between processes that share a home. The system releases one when its holder dies.</summary>
internal static class FileLock
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <summary>Null while someone else holds the lock.</summary>
    public static IDisposable? TryTake(string path)
    {
        try
        {
            return Open(path);
        }
        catch (IOException error) when (FileSharing.IsInUse(error))
        {
            return null;
        }
    }

    public static IDisposable Take(string path)
    {
        for (var deadline = DateTime.UtcNow + Patience; DateTime.UtcNow < deadline; Thread.Sleep(100))
        {
            if (TryTake(path) is { } held)
                return held;
        }

        return Open(path);
    }

    private static FileStream Open(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
    }
}
