using System.Data.Common;
using IngestStudio.Components.Common;
using IngestStudio.Components.Loads;
using IngestStudio.Components.Shell;
using IngestStudio.Files;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Runs;
using MudBlazor;

namespace IngestStudio.Components.Data;

/// <summary>Asks the user, changes the lake, and tidies the tabs that the change leaves behind.</summary>
internal sealed class EntryActions(LakeFiles files, RunService runs, IDialogService dialogs, ISnackbar snackbar, Workspace workspace)
{
    /// <summary>After a failed load of this source, this is another try at its table. Only what the dialog shows is taken over.</summary>
    public async Task LoadAsync(LakePath source, ReadOptions? options = null)
    {
        var address = source.ToString();
        var load = new LoadDefinition { Source = address, Target = TargetName.Suggest(address), Read = options ?? ReadOptions.Detect };
        if (await LastRunOfAsync(address) is { State: RunState.Failed, Statement: null, Definition: var last }
            && last is { Steps: [], IsIncremental: false })
        {
            load = load with { Target = last.Target, Mode = last.Mode, Key = last.Key, PartitionBy = last.PartitionBy };
        }

        await LoadDialog.ShowAsync(dialogs, load);
    }

    public Task NewFolderAsync(LakePath parent) =>
        new Prompt(MountedStore.IsTop(parent) ? "New container" : "New folder", "Name", "Create",
            name => Task.Run(() => files.CreateFolder(parent, name.Trim())))
            .ShowAsync(dialogs);

    public Task RenameAsync(LakePath path) => new Prompt("Rename", "Name", "Rename", async name =>
    {
        await Task.Run(() => files.Rename(path, name.Trim()));
        if (name.Trim() != path.Name)
            Leave(path, LakeFiles.Child(path.Parent, name.Trim()));
    })
    { Initial = path.Name }.ShowAsync(dialogs);

    public async Task DeleteAsync(LakeEntry entry)
    {
        var what = entry.IsFolder ? $"{entry.Path} and everything in it" : $"{entry.Path} ({Display.Size(entry.Length)})";
        var question = entry.IsFolder ? "Delete folder?" : "Delete file?";
        if (!await ConfirmDialog.AskAsync(dialogs, question, $"{what} will be deleted for good.", "Delete"))
            return;
        try
        {
            await Task.Run(() => files.Delete(entry.Path));
            Leave(entry.Path, entry.Path.Parent);
        }
        catch (LakeException error)
        {
            snackbar.Add(error.Message, Severity.Error);
        }
    }

    private async Task<LoadRun?> LastRunOfAsync(string source)
    {
        try
        {
            return (await runs.ListAsync(new RunQuery())).FirstOrDefault(run => run.Definition.Source == source);
        }
        catch (Exception error) when (error is StudioException or DbException or InvalidOperationException)
        {
            // The dialog does without it, and starting the load says what is wrong with the state.
            return null;
        }
    }

    private void Leave(LakePath gone, LakePath instead)
    {
        workspace.Close(IsGone, IsGone(workspace.Active) ? DataLinks.To(instead) : null);

        bool IsGone(WorkTab? tab) => DataHub.PathShownBy(tab)?.IsWithin(gone) == true;
    }
}
