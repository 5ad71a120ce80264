using Microsoft.JSInterop;
using MudBlazor;

namespace IngestStudio.Components.Common;

internal sealed class Clipboard(IJSRuntime browser, ISnackbar snackbar) : IAsyncDisposable
{
    private readonly ScriptModule _script = new(browser, "shell.js");

    public async Task CopyAsync(string text)
    {
        if (await _script.CallAsync<bool>("copyText", text))
            snackbar.Add("Copied.", Severity.Normal, options => options.VisibleStateDuration = 1200);
        else
            snackbar.Add("The browser did not allow copying.", Severity.Warning);
    }

    public ValueTask DisposeAsync() => _script.DisposeAsync();
}
