using IngestStudio.Formats.Reading;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Loads.Editor;

/// <summary>One page of the editor's form.</summary>
public abstract class EditorSection : ComponentBase
{
    [Parameter, EditorRequired]
    public SavedLoad Value { get; set; } = null!;

    [Parameter]
    public EventCallback<SavedLoad> ValueChanged { get; set; }

    [Parameter]
    public LoadDraft Draft { get; set; } = new();

    protected LoadDefinition Load => Value.Load;

    protected Task ChangeAsync(SavedLoad edited) => ValueChanged.InvokeAsync(edited);

    protected Task ChangeAsync(LoadDefinition edited) => ChangeAsync(Value with { Load = edited });

    protected Task ChangeAsync(ReadOptions edited) => ChangeAsync(Load with { Read = edited });

    protected Task ChangeAsync(StreamOptions edited) => ChangeAsync(Load with { Stream = edited });
}
