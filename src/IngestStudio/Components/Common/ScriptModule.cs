using Microsoft.JSInterop;

namespace IngestStudio.Components.Common;

/// <summary>A module in <c>wwwroot/js</c>. Calls do nothing once the browser has gone, which can happen at any moment.</summary>
internal sealed class ScriptModule(IJSRuntime browser, string file) : IAsyncDisposable
{
    private Task<IJSObjectReference>? _module;

    public Task CallAsync(string function, params object?[] arguments) => CallAsync<object>(function, arguments);

    public async Task<T?> CallAsync<T>(string function, params object?[] arguments)
    {
        try
        {
            var module = await (_module ??= browser.InvokeAsync<IJSObjectReference>("import", $"./js/{file}").AsTask());
            return await module.InvokeAsync<T>(function, arguments);
        }
        catch (Exception error) when (IsGone(error))
        {
            return default;
        }
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            if (_module is not null)
                await (await _module).DisposeAsync();
        }
        catch (Exception error) when (IsGone(error))
        {
            // The browser has already dropped the module.
        }
    }

    public static bool IsGone(Exception error) => error is JSDisconnectedException or OperationCanceledException or ObjectDisposedException;
}
