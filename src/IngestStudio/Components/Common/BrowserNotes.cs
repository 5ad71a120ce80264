using System.Text.Json;
using IngestStudio.Loads;
using Microsoft.JSInterop;

namespace IngestStudio.Components.Common;

/// <summary>Keeps unsaved work in the browser, where it outlives a reload and a restart of the server.</summary>
internal sealed class BrowserNotes(IJSRuntime browser) : IAsyncDisposable
{
    private const int MaxBytes = 16 << 20;

    private readonly ScriptModule _script = new(browser, "notes.js");

    /// <summary>Null if there is none, or none that can be read.</summary>
    /// <param name="isLasting">Whether all windows share it. Otherwise it ends with this one.</param>
    public async Task<T?> ReadAsync<T>(string key, bool isLasting = false)
        where T : class
    {
        try
        {
            await using var sent = await _script.CallAsync<IJSStreamReference>("read", key, isLasting);
            await using var stream = sent is null ? null : await sent.OpenReadStreamAsync(MaxBytes);
            return stream is null ? null : await JsonSerializer.DeserializeAsync<T>(stream, LoadDefinition.Json);
        }
        catch (Exception error) when (ScriptModule.IsGone(error) || error is TimeoutException or JsonException)
        {
            return null;
        }
    }

    /// <param name="note">Null removes it.</param>
    /// <returns>False if the browser has no room for it.</returns>
    public Task<bool> WriteAsync(string key, object? note, bool isLasting = false) =>
        _script.CallAsync<bool>("write", key, isLasting, note is null ? null : JsonSerializer.Serialize(note, LoadDefinition.Json));

    public ValueTask DisposeAsync() => _script.DisposeAsync();
}
