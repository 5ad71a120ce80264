namespace IngestStudio.Lake.Local;

/// <summary>Turns file system exceptions into ones that name the lake path.</summary>
internal static class LocalErrors
{
    public static void Guard(string name, Action action) => Guard(name, () =>
    {
        action();
        return true;
    });

    public static T Guard<T>(string name, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw error switch
            {
                FileNotFoundException or DirectoryNotFoundException =>
                    new LakeException(LakeFault.NotFound, $"{name}: no such file or folder.", error),
                UnauthorizedAccessException => new LakeException(LakeFault.Denied, $"{name}: permission denied.", error),
                PathTooLongException => new LakeException(LakeFault.InvalidPath, $"{name}: the name is too long.", error),
                _ => new LakeException(LakeFault.Storage, $"{name}: {error.Message}", error),
            };
        }
    }
}
