using IngestStudio.Components.Common;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace IngestStudio.Components.Shell;

/// <summary>The only routed page. It stays in place while the URL changes, which is how tabs keep their state.</summary>
public sealed partial class Studio : IAsyncDisposable
{
    private ScriptModule _script = null!;
    private Task? _started;

    /// <summary>Required by the routes. <see cref="PageAddress"/> reads the URL itself, because the router unescapes names twice.</summary>
    [Parameter]
    public string? Rest { get; set; }

    [Inject]
    private Workspace Workspace { get; set; } = null!;

    [Inject]
    private Viewer Viewer { get; set; } = null!;

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    private string ThemeAction => Viewer.IsDark ? "Switch to light theme" : "Switch to dark theme";

    public ValueTask DisposeAsync()
    {
        Workspace.Changed -= StateHasChanged;
        Navigation.LocationChanged -= OnLocationChanged;
        return _script.DisposeAsync();
    }

    protected override Task OnInitializedAsync()
    {
        _script = new ScriptModule(Browser, "shell.js");
        Workspace.Changed += StateHasChanged;
        Navigation.LocationChanged += OnLocationChanged;
        _started = StartAsync();
        return FollowUrlAsync();
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (Workspace.Active is { } active)
            await _script.CallAsync("showTabs", active.Content.Title, Workspace.Addresses());
    }

    private async Task StartAsync()
    {
        if (await _script.CallAsync<BrowserState>("readState") is not { } state)
            return;
        Viewer.IsDark = state.IsDark;
        Viewer.UseTimeZone(state.TimeZone);
        await Workspace.RestoreAsync(state.Tabs);
    }

    private void OnLocationChanged(object? sender, EventArgs change) => _ = InvokeAsync(FollowUrlAsync);

    private async Task FollowUrlAsync()
    {
        try
        {
            await _started!;
            await Workspace.FollowUrlAsync();
        }
        catch (Exception error)
        {
            await DispatchExceptionAsync(error);
        }
    }

    /// <summary>From another hub, back to where the user was; from within, to the hub's start.</summary>
    private string LinkTo(Hub hub) => hub != Hub.Of(Workspace.Active!.Address)
        && Workspace.Tabs.Where(tab => Hub.Of(tab.Address) == hub).MaxBy(tab => tab.LastShown) is { } recent
        ? recent.Address.ToString()
        : $"/{hub.Segment}";

    private Task ToggleThemeAsync() => _script.CallAsync("chooseTheme", Viewer.IsDark = !Viewer.IsDark);

    private sealed record BrowserState(bool IsDark, string TimeZone, string[] Tabs);
}
