using System.Runtime.InteropServices;

namespace IngestStudio.Lake.Local;

/// <summary>The two file operations that a commit needs and .NET lacks on Unix.</summary>
internal static partial class NativeFiles
{
    public const int AlreadyExists = 17;
    private const int NoSuchEntry = 2;

    /// <summary>
    /// On Unix <see cref="File.Move(string, string)"/> checks and then renames, so two racers can both win. A hard link is atomic.
    /// </summary>
    public static bool TryMoveIfAbsent(string source, string target)
    {
        if (!OperatingSystem.IsWindows())
        {
            if (Link(source, target) == 0)
            {
                File.Delete(source);
                return true;
            }

            var error = Marshal.GetLastPInvokeError();
            if (error == AlreadyExists)
                return false;
            if (error == NoSuchEntry)
                throw new FileNotFoundException();
        }

        // Windows, where the move is atomic, or a file system without hard links.
        try
        {
            File.Move(source, target);
            return true;
        }
        catch (IOException) when (Path.Exists(target))
        {
            return false;
        }
    }

    /// <summary>Makes a new name survive a power cut. Best effort: some file systems cannot flush a folder.</summary>
    public static void FlushFolder(string folder)
    {
        if (OperatingSystem.IsWindows() || Open(folder, 0) is not (>= 0 and var descriptor))
            return;
        _ = Sync(descriptor);
        _ = Close(descriptor);
    }

    [LibraryImport("libc", EntryPoint = "link", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string source, string target);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fsync")]
    private static partial int Sync(int descriptor);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
