using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace IngestStudio.Lake.Local;

/// <summary>What the system knows about other processes' use of a file.</summary>
internal static partial class FileSharing
{
    private const int SetSignal = 10;
    private const int SetLease = 1024;
    private const int ReadLease = 0;
    private const int NoLease = 2;
    private const int IgnoredSignal = 23;
    private const int LinuxWouldBlock = 11;
    private const int MacWouldBlock = 35;
    private const int WindowsSharingViolation = unchecked((int)0x80070020);

    /// <summary>Null while another has the lock. Its file goes when it is released.</summary>
    public static IDisposable? TryLock(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (IsInUse(error))
        {
            return null;
        }
    }

    /// <summary>False where the system cannot tell: on macOS, on network shares, and on Linux for another user's file.</summary>
    public static bool HasWriter(string path)
    {
        try
        {
            // Windows refuses this while there is a writer.
            using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            return OperatingSystem.IsLinux() && RefusesReadLease(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Whoever reads the file will report any other fault.
            return IsInUse(error);
        }
    }

    public static bool IsInUse(Exception error) => error.HResult is LinuxWouldBlock or MacWouldBlock or WindowsSharingViolation;

    private static bool RefusesReadLease(SafeFileHandle file)
    {
        // A writer that comes during the lease would otherwise have this process killed by SIGIO.
        var descriptor = (int)file.DangerousGetHandle();
        if (Control(descriptor, SetSignal, IgnoredSignal) != 0)
            return false;
        if (Control(descriptor, SetLease, ReadLease) != 0)
            return Marshal.GetLastPInvokeError() == LinuxWouldBlock && !IsShared(file);
        _ = Control(descriptor, SetLease, NoLease);
        return false;
    }

    /// <summary>NFS and SMB refuse a lease in the same words whenever their server has not lent the file out.</summary>
    private static bool IsShared(SafeFileHandle file) =>
        new DriveInfo($"/proc/self/fd/{file.DangerousGetHandle()}").DriveType == DriveType.Network;

    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static partial int Control(int descriptor, int command, int argument);
}
