using IngestStudio.Components.Common;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Reading;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Data;

/// <summary>Compares all files of a folder and shows the odd ones out.</summary>
public sealed partial class HealthPage : IDisposable
{
    internal const string Icon = Icons.Material.Outlined.HealthAndSafety;

    private const int OddFilesAtFirst = 20;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);

    private readonly LatestWork<HealthSummary> _health = new();
    private (LakeEntry, ReadOptions)? _asked;
    private Check _check = new();
    private int _shown;

    /// <summary>Changes when a file in it is replaced, so the verdict is fresh when the user comes back from a repair.</summary>
    [Parameter, EditorRequired]
    public LakeEntry Folder { get; set; } = null!;

    [Inject]
    private ReadRules Rules { get; set; } = null!;

    private string Progress => _check.Bytes == 0
        ? "Listing the files."
        : $"{Display.Size(_check.Meter.Bytes)} of {Display.Size(_check.Bytes)}, {Display.Count(_check.Meter.Rows, "row")}";

    public void Dispose() => _health.Dispose();

    protected override Task OnParametersSetAsync() =>
        _asked == (Folder, Rules.Attach(ReadOptions.Detect)) ? Task.CompletedTask : CheckAsync();

    private static string IconOf(CheckedFile file) =>
        file.StopsLoads ? Icons.Material.Outlined.ErrorOutline : Icons.Material.Outlined.WarningAmber;

    private async Task CheckAsync()
    {
        var (folder, options, check) = (new LakeLocation(Lake.Store, Folder.Path), Rules.Attach(ReadOptions.Detect), new Check());
        (_asked, _check, _shown) = ((Folder, options), check, OddFilesAtFirst);
        var work = _health.RunAsync(cancellation =>
        {
            var scan = new ScanOptions { Meter = check.Meter, Cancellation = cancellation };
            return new HealthSummary(FolderHealth.Check(folder, options, scan, bytes => check.Bytes = bytes), folder.Path);
        });
        while (await Task.WhenAny(work, Task.Delay(ProgressInterval)) != work)
            StateHasChanged();
        await work;
    }

    private void Cancel()
    {
        _check.WasCancelled = _health.IsRunning;
        _health.Cancel();
    }

    private sealed class Check
    {
        public ScanMeter Meter { get; } = new();

        /// <summary>The size of all files, once they are listed.</summary>
        public long Bytes { get; set; }

        public bool WasCancelled { get; set; }
    }
}
