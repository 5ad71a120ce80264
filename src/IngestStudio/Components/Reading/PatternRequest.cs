using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using MudBlazor;

namespace IngestStudio.Components.Reading;

/// <summary>Asks which files some choices are for. If <paramref name="Save"/> refuses, the dialog stays open and says why.</summary>
public sealed record PatternRequest(string Title, ReadOptions Options, LakePath Pattern, Action<LakePath> Save)
{
    /// <summary>The one file that is offered before the pattern.</summary>
    public LakePath? File { get; init; }

    /// <summary>Whether saving replaces other choices for the same pattern.</summary>
    public bool Replaces { get; init; } = true;

    /// <summary>The pattern that was saved, or null.</summary>
    internal async Task<LakePath?> AskAsync(IDialogService dialogs)
    {
        var shown = await dialogs.ShowAsync<PatternDialog>(
            Title,
            new DialogParameters<PatternDialog> { { dialog => dialog.Request, this } },
            new DialogOptions { MaxWidth = MaxWidth.Small, FullWidth = true });
        return (await shown.Result)?.Data as LakePath?;
    }
}
