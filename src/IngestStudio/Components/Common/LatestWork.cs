using IngestStudio.Lake;

namespace IngestStudio.Components.Common;

/// <summary>Runs blocking work off the page's thread. Starting again cancels the work before, whose outcome is then never shown.</summary>
internal sealed class LatestWork<T> : IDisposable
    where T : class
{
    private const int ProgressEveryMs = 150;

    private CancellationTokenSource? _running;

    /// <summary>The last result. It stays while newer work runs, so the page does not flicker.</summary>
    public T? Value { get; private set; }

    public StudioException? Error { get; private set; }

    public bool IsRunning => _running is not null;

    public async Task RunAsync(Func<CancellationToken, T> work)
    {
        Cancel();
        using var mine = _running = new CancellationTokenSource();
        try
        {
            var token = mine.Token;
            var value = await Task.Factory.StartNew(() => work(token), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            if (_running == mine)
                (Value, Error) = (value, null);
        }
        catch (Exception error) when (error is StudioException || mine.IsCancellationRequested)
        {
            if (_running == mine)
                (Value, Error) = (null, error as StudioException);
        }
        finally
        {
            if (_running == mine)
                _running = null;
        }
    }

    /// <summary>Calls <paramref name="tick"/> at once and then several times a second, to show progress.</summary>
    public async Task RunAsync(Func<CancellationToken, T> work, Action tick)
    {
        var running = RunAsync(work);
        for (var mine = _running; !running.IsCompleted && _running == mine; await Task.WhenAny(running, Task.Delay(ProgressEveryMs)))
            tick();
        await running;
    }

    public void Cancel()
    {
        _running?.Cancel();
        _running = null;
    }

    public void Dispose() => Cancel();
}
