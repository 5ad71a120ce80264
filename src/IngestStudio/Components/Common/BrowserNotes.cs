using System.Text.Json;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using Microsoft.JSInterop;

namespace IngestStudio.Components.Common;

/// <summary>Keeps unsaved work in the browser, where it outlives a reload and a restart of the server.</summary>
internal sealed class BrowserNotes(IJSRuntime browser) : IAsyncDisposable
{
    private readonly ScriptModule _script = new(browser, "notes.js");

    /// <summary>Null if there is none, or none that can be read.</summary>
    /// <param name="isLasting">Whether all windows share it. Otherwise it ends with this one.</param>
    public async Task<T?> ReadAsync<T>(string key, bool isLasting = false)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(await _script.CallAsync<string>("read", key, isLasting) ?? "null", LoadDefinition.Json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <param name="note">Null removes it.</param>
    /// <returns>False if it is too long to be sent back, or the browser has no room for it.</returns>
    public async Task<bool> WriteAsync(string key, object? note, bool isLasting = false)
    {
        var json = note is null ? null : JsonSerializer.Serialize(note, LoadDefinition.Json);
        var fits = json is not { Length: > StudioPages.LongestField };
        return await _script.CallAsync<bool>("write", key, isLasting, fits ? json : null) && fits;
    }

    public ValueTask DisposeAsync() => _script.DisposeAsync();
}
