using IngestStudio.Components.Common;
using IngestStudio.Components.Loads.Editor;
using IngestStudio.Components.Shell;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;

namespace IngestStudio.Components.Loads;

/// <param name="Basis">The stored load that was edited, by which a later change of it is noticed. Null for a new one.</param>
internal sealed record EditedLoad(SavedLoad Load, SavedLoad? Basis);

/// <summary>The unsaved edits of this window's load editors, each under its page's path.</summary>
internal sealed class LoadDrafts(BrowserNotes notes, Viewer viewer)
{
    public Task<EditedLoad?> FindAsync(PageAddress page) => notes.ReadAsync<EditedLoad>(page.Path);

    /// <returns>Whether all of it was kept. A webhook's URL is a secret, and is not.</returns>
    public async Task<bool> KeepAsync(PageAddress page, EditedLoad edited)
    {
        var hasSecret = FailureWebhook.IsUrl(edited.Load.Webhook);
        var kept = hasSecret ? edited with { Load = edited.Load with { Webhook = edited.Basis?.Webhook } } : edited;
        return await notes.WriteAsync(page.Path, kept) && !hasSecret;
    }

    public Task DiscardAsync(PageAddress page) => notes.WriteAsync(page.Path, null);

    /// <returns>The page of a new load that repeats this one.</returns>
    public async Task<PageAddress> BeginScheduledAsync(LoadDefinition load)
    {
        var page = SavedLoadsHub.LinkToNew().With(LoadEditor.SectionKey, "schedule");

        // The table exists by now, so these two modes would never load anything again.
        var repeatable = load is { Mode: WriteMode.Error or WriteMode.Ignore, IsIncremental: false }
            ? load.WithMode(WriteMode.Overwrite)
            : load;
        var schedule = new Schedule { Cron = CronWording.Daily, TimeZone = viewer.TimeZone };
        await KeepAsync(page, new(new() { Name = TargetName.ForLoad(load.Target), Load = repeatable, Schedule = schedule }, null));
        return page;
    }
}
