using IngestStudio.Runs;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Monitor;

/// <summary>A component that follows runs or streams for as long as it is open.</summary>
public abstract class LiveView : ComponentBase, IDisposable
{
    private readonly CancellationTokenSource _closed = new();

    [Inject]
    private protected RunService Runs { get; set; } = null!;

    public void Dispose()
    {
        _closed.Cancel();
        _closed.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Applies each update on the page's thread and renders. Failures go to the tab's error state.</summary>
    private protected void Follow<T>(Func<CancellationToken, IAsyncEnumerable<T>> watch, Action<T> apply)
    {
        var closed = _closed.Token;
        _ = Task.Run(async () =>
        {
            try
            {
                await foreach (var update in watch(closed))
                {
                    await InvokeAsync(() =>
                    {
                        apply(update);
                        StateHasChanged();
                    });
                }
            }
            catch (Exception error) when (!closed.IsCancellationRequested)
            {
                await DispatchExceptionAsync(error);
            }
        });
    }
}
