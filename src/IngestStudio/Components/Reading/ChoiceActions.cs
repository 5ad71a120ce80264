using IngestStudio.Components.Common;
using IngestStudio.Reading;
using MudBlazor;

namespace IngestStudio.Components.Reading;

internal static class ChoiceActions
{
    /// <summary>Asks first. False if the user kept them.</summary>
    public static async Task<bool> ForgetAsync(this ReadRules rules, SavedChoice choice, IDialogService dialogs)
    {
        var message = $"{rules.NameOf(choice)} will be read without them ({ChoiceText.Summarize(choice.Options)}). No file is changed.";
        if (!await ConfirmDialog.AskAsync(dialogs, "Forget these choices?", message, "Forget"))
            return false;
        await Task.Run(() => rules.Forget(choice));
        return true;
    }
}
