namespace IngestStudio.Lake.Local;

/// <summary>Turns file system exceptions into ones that name the lake path.</summary>
internal static class LocalErrors
{
    private const int MostAttempts = 200;

    public static void Guard(string name, Action action) => Guard(name, () =>
    {
        action();
        return true;
    });

    public static void GuardChange(string name, Action change) => GuardChange(name, () =>
    {
        change();
        return true;
    });

    /// <summary>For a change of several steps, which starts over if another process removes an empty folder between two of them.</summary>
    public static T GuardChange<T>(string name, Func<T> change) => Guard(name, () =>
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return change();
            }
            catch (IOException error) when (attempt < MostAttempts && MayBeLostFolder(error))
            {
            }
        }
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
                FileNotFoundException or DirectoryNotFoundException when name.Contains(LakePath.Replacement) => new LakeException(
                    LakeFault.NotFound, $"{name}: the name is not valid UTF-8, so it cannot be opened. Rename it in a shell.", error),
                FileNotFoundException or DirectoryNotFoundException =>
                    new LakeException(LakeFault.NotFound, $"{name}: no such file or folder.", error),
                UnauthorizedAccessException => new LakeException(LakeFault.Denied, $"{name}: permission denied.", error),
                PathTooLongException => new LakeException(LakeFault.InvalidPath, $"{name}: the name is too long.", error),
                _ => new LakeException(LakeFault.Storage, $"{name}: {error.Message}", error),
            };
        }
    }

    /// <summary>.NET says "already exists" of a folder that it could not create because it was there, and then could not find.</summary>
    private static bool MayBeLostFolder(IOException error) =>
        error is FileNotFoundException or DirectoryNotFoundException or { HResult: NativeFiles.AlreadyExists };
}
