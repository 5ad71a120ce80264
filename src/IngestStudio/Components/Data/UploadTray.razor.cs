using IngestStudio.Access;
using IngestStudio.Components.Common;
using IngestStudio.Files;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using MudBlazor;

namespace IngestStudio.Components.Data;

/// <summary>Shows the running upload. It belongs to the shell, so an upload goes on when its folder's tab closes.</summary>
public sealed partial class UploadTray : IAsyncDisposable
{
    private ScriptModule _script = null!;
    private DotNetObjectReference<UploadTray>? _self;
    private (LakePath Path, long Size, int Waiting)? _upload;
    private long _sent;
    private int _uploaded;

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    [Inject]
    private StudioLake Lake { get; set; } = null!;

    [Inject]
    private Gate Gate { get; set; } = null!;

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    [Inject]
    private ISnackbar Snackbar { get; set; } = null!;

    /// <summary>The URL to send a file to, or null to pass it over.</summary>
    [JSInvokable]
    public async Task<string?> Begin(string folder, string name, long size, int waiting)
    {
        try
        {
            var path = LakeFiles.Child(LakePath.Parse(folder), name);
            Gate.Demand(Role.Engineer, "Upload", $"{path}");
            var existing = await Task.Run(() => Lake.Store.Find(path));
            if (existing is { IsFolder: true })
                throw new LakeException(LakeFault.AlreadyExists, "A folder has this name.");
            if (existing is not null
                && !await ConfirmDialog.AskAsync(Dialogs, "Replace file?",
                    $"{path} already exists ({Display.Size(existing.Length)}).", "Replace"))
            {
                return null;
            }

            _upload = (path, size, waiting);
            Advance(0);
            return FileRoutes.UrlOf(path, overwrite: existing is not null);
        }
        catch (LakeException error)
        {
            Complain(name, error.Message);
            return null;
        }
    }

    [JSInvokable]
    public void Advance(long sent)
    {
        _sent = sent;
        StateHasChanged();
    }

    [JSInvokable]
    public void End(string? problem, int waiting)
    {
        if (problem is null)
            _uploaded++;
        else
            Complain(_upload?.Path.Name, problem);
        if (waiting == 0 && _uploaded > 0)
            Snackbar.Add($"Uploaded {Display.Count(_uploaded, "file")}.", Severity.Success);
        (_upload, _uploaded) = (null, waiting == 0 ? 0 : _uploaded);
        StateHasChanged();
    }

    public ValueTask DisposeAsync()
    {
        _self?.Dispose();
        return _script.DisposeAsync();
    }

    protected override Task OnInitializedAsync()
    {
        (_script, _self) = (new ScriptModule(Browser, "uploads.js"), DotNetObjectReference.Create(this));
        return _script.CallAsync("attach", _self);
    }

    private void Complain(string? name, string problem) => Snackbar.Add($"{name} was not uploaded. {problem}", Severity.Warning);
}
