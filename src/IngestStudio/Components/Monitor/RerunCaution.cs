using IngestStudio.Loads;
using IngestStudio.Runs;
using MudBlazor;

namespace IngestStudio.Components.Monitor;

/// <summary>Asks before a finished run's load runs once more, if that would replace rows or load them twice.</summary>
internal sealed class RerunCaution(RunService runs, IDialogService dialogs)
{
    /// <param name="load">What would run, which for a saved load may differ from what did.</param>
    public async Task<bool> ConfirmAsync(LoadRun run, LoadDefinition load) => await CautionAsync(run, load) is not { } caution
        || await dialogs.ShowMessageBoxAsync("Run this load again?", caution, "Run again", cancelText: "Not now") == true;

    private async Task<string?> CautionAsync(LoadRun run, LoadDefinition load) => load switch
    {
        { Mode: WriteMode.Overwrite } => $"This replaces the rows that {load.Target} has now.",
        { Mode: not WriteMode.Append } or { IsIncremental: true } => null,
        _ when run.State == RunState.Succeeded => $"This appends the source to {load.Target} once more, so its rows may be there twice.",
        _ when await HasSucceededSinceAsync(run, load) =>
            $"A later run has loaded this source into {load.Target}. If this one appends it too, its rows may be there twice.",
        _ => null,
    };

    private async Task<bool> HasSucceededSinceAsync(LoadRun run, LoadDefinition load) =>
        (await runs.ListAsync(new RunQuery(RunQuery.MaxLimit, RunState.Succeeded))).Any(later =>
            later.CreatedAt > run.CreatedAt && (later.Definition.Source, later.Definition.Target) == (load.Source, load.Target));
}
