namespace IngestStudio.Loads.Streams;

internal static class Waiting
{
    /// <exception cref="OperationCanceledException">At once, when cancelled.</exception>
    public static void Sleep(this CancellationToken cancellation, TimeSpan time)
    {
        if (time > TimeSpan.Zero)
            cancellation.WaitHandle.WaitOne(time);
        cancellation.ThrowIfCancellationRequested();
    }
}
