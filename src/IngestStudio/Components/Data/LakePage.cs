using IngestStudio.Components.Shell;
using IngestStudio.Hosting;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Data;

/// <summary>A tab that shows something in the lake and keeps its view state in its URL.</summary>
public abstract class LakePage : ComponentBase
{
    [Parameter, EditorRequired]
    public PageAddress Address { get; set; } = null!;

    [CascadingParameter]
    private protected WorkTab Tab { get; set; } = null!;

    [Inject]
    private protected Workspace Workspace { get; set; } = null!;

    [Inject]
    private protected StudioLake Lake { get; set; } = null!;

    [Inject]
    private protected EntryActions Actions { get; set; } = null!;

    private protected void Show(PageAddress address) => Workspace.Remember(Tab, address);
}
