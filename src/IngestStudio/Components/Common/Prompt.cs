using MudBlazor;

namespace IngestStudio.Components.Common;

/// <summary>Asks for one line of text. If <paramref name="Apply"/> refuses it, the dialog stays open and says why.</summary>
public sealed record Prompt(string Title, string Label, string Action, Func<string, Task> Apply)
{
    public string Initial { get; init; } = "";

    public string? Hint { get; init; }

    internal Task ShowAsync(IDialogService dialogs) => dialogs.ShowAsync<PromptDialog>(
        Title,
        new DialogParameters<PromptDialog> { { dialog => dialog.Prompt, this } },
        new DialogOptions { MaxWidth = MaxWidth.ExtraSmall, FullWidth = true });
}
