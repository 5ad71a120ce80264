using IngestStudio.Components.Common;
using IngestStudio.Components.Data;
using IngestStudio.Components.Shell;
using IngestStudio.Files;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Reading;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Doctor;

/// <summary>Writes a file as its recipe makes it, and leads on to the result. Closing it cancels the writing.</summary>
public sealed partial class SaveDialog : IDisposable
{
    private readonly LatestWork<RepairOutcome> _save = new();
    private ScanMeter _meter = new();
    private string _path = "";
    private LakePath _output;
    private IReadOnlyList<SavedChoice> _choices = [];

    [Parameter, EditorRequired]
    public SaveRequest Request { get; set; } = null!;

    [CascadingParameter]
    private IMudDialogInstance Dialog { get; set; } = null!;

    [Inject]
    private StudioLake Lake { get; set; } = null!;

    [Inject]
    private LakeFiles Files { get; set; } = null!;

    [Inject]
    private Workspace Workspace { get; set; } = null!;

    [Inject]
    private EntryActions Actions { get; set; } = null!;

    [Inject]
    private ReadRules Rules { get; set; } = null!;

    private bool Replaces => Request.Target == SaveTarget.Original;

    public void Dispose() => _save.Dispose();

    internal static Task ShowAsync(IDialogService dialogs, SaveRequest request) => dialogs.ShowAsync<SaveDialog>(
        request.Target switch
        {
            SaveTarget.Original => "Replace the original?",
            SaveTarget.Parquet => "Save as Parquet",
            _ => "Save as CSV",
        },
        new DialogParameters<SaveDialog> { { dialog => dialog.Request, request } },
        new DialogOptions { MaxWidth = MaxWidth.Small, FullWidth = true, BackdropClick = false, CloseOnNavigation = false });

    protected override async Task OnInitializedAsync()
    {
        var (source, extension) = (Request.Source.Path, Request.Target == SaveTarget.Parquet ? "parquet" : "csv");
        _path = (Replaces ? source : source.Parent.Combine($"_repaired/{Path.ChangeExtension(source.Name, extension)}")).ToString();
        if (Replaces)
            _choices = await Task.Run(() => Rules.ApplyingTo(source));
    }

    private async Task SaveAsync()
    {
        if (_save.IsRunning)
            return;
        var (options, meter, typed) = (Rules.Attach(Request.History.Current), _meter = new ScanMeter(), _path);
        await _save.RunAsync(cancellation => Write(typed, options, new() { Meter = meter, Cancellation = cancellation }), StateHasChanged);
        if (_save.Value is null)
            return;
        await Dialog.SetTitleAsync(Replaces ? "The original was replaced" : "The result was saved");
        if (!Replaces)
            return;

        // What was saved for this very file described its old text.
        foreach (var choice in _choices.Where(IsForThisFile))
            await Task.Run(() => Rules.Forget(choice));
        Request.History.Reset();
    }

    private RepairOutcome Write(string typed, ReadOptions options, ScanOptions scan)
    {
        var source = Request.Source.Path;
        _output = Replaces ? source : LakePath.Parse(typed.Trim());
        if (!Replaces && _output == source)
            throw new LakeException(LakeFault.AlreadyExists, "This is the original. Choose another path, or “Replace the original”.");
        var output = new LakeLocation(Lake.Store, Replaces ? source : LakeFiles.Child(_output.Parent, _output.Name));
        var format = Request.Target == SaveTarget.Parquet ? CopyFormat.Parquet : CopyFormat.Csv;
        try
        {
            var copy = new RepairedCopy(new LakeFile(Lake.Store, Request.Source), options, output) { Format = format, Scan = scan };
            return Files.Repair(copy, source, output.Path);
        }
        catch (IOException error)
        {
            throw new LakeException(LakeFault.Storage, $"{output} was not written: {error.Message}", error);
        }
        finally
        {
            Files.Announce(_output);
            Files.Announce(_output.Parent);
        }
    }

    private bool IsForThisFile(SavedChoice choice) => Rules.IsOwn(choice) && choice.Pattern == Request.Source.Path;

    private void OpenResult()
    {
        Dialog.Close();
        Workspace.Open(DataLinks.To(_output));
    }

    private Task LoadAsync()
    {
        Dialog.Close();
        return Actions.LoadAsync(Replaces ? _output.Parent : _output);
    }
}
