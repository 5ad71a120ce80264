using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Alerting;

/// <summary>A component that renders whenever the alerts change.</summary>
public abstract class AlertView : ComponentBase, IDisposable
{
    [Inject]
    private protected Alerts Alerts { get; set; } = null!;

    public void Dispose()
    {
        Alerts.Changed -= Render;
        GC.SuppressFinalize(this);
    }

    protected override Task OnInitializedAsync()
    {
        Alerts.Changed += Render;
        return Alerts.LoadAsync();
    }

    private void Render() => _ = InvokeAsync(StateHasChanged);
}
