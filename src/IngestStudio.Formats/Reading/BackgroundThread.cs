using System.Runtime.InteropServices;

namespace IngestStudio.Formats.Reading;

internal static class BackgroundThread
{
    private const int Niceness = 8;

    /// <summary>Lets other threads go first. On Linux that cannot be undone, so call it only on a thread that ends with its work.</summary>
    public static void GiveWay()
    {
        // Linux ignores .NET's priorities, but has a niceness for each thread.
        if (OperatingSystem.IsLinux())
            _ = Nice(Niceness);
        else
            Thread.CurrentThread.Priority = ThreadPriority.BelowNormal;
    }

    [DllImport("libc", EntryPoint = "nice")]
    private static extern int Nice(int increase);
}
