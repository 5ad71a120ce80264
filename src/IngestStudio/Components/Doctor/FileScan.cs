using IngestStudio.Components.Common;
using IngestStudio.Components.Grid;
using IngestStudio.Components.Previews;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Components.Doctor;

/// <summary>Keeps a tab's checkup in step with its read options. A large file is read whole only on request.</summary>
/// <param name="changed">Draws the tab again.</param>
public sealed class FileScan(Action changed) : IDisposable
{
    /// <summary>About a second's work.</summary>
    private const long QuickBytes = 64 << 20;
    private const long QuickPackedBytes = 4 << 20;
    private const long InstantBytes = 1 << 20;

    private readonly LatestWork<Checkup> _work = new();
    private (OpenedDataset Opened, ReadOptions Options)? _subject;
    private bool _isWanted;

    internal Checkup? Checkup { get; private set; }

    internal StudioException? Error => _work.Error;

    /// <summary>Set while the whole dataset is being read.</summary>
    internal ScanMeter? Meter { get; private set; }

    /// <summary>Set once a whole scan has found that the first rows misled about a type or the encoding.</summary>
    internal OpenedDataset? Settled { get; private set; }

    internal long Bytes => _subject?.Opened.Dataset.Bytes ?? 0;

    public void Dispose() => Stop();

    /// <param name="sought">The key of a finding that a link asks for.</param>
    internal async Task FollowAsync(OpenedDataset? opened, ReadOptions options, string? sought)
    {
        Stop();
        Settled = null;
        if (opened is not { Dataset: var dataset })
        {
            (_subject, Checkup) = (null, null);
            return;
        }

        var subject = _subject = (opened, options);
        await _work.RunAsync(cancellation => Checkup.OfHead(dataset, opened.Rows?.Preview, opened.Failure, options, cancellation));
        if (_subject != subject)
            return;
        var (before, head) = (Checkup, _work.Value);
        _isWanted |= sought is not null && head?.Find(sought) is null;

        // Of a small file the whole verdict follows at once, and would undo a remedy chosen for the first rows.
        if (!IsQuick(dataset) || dataset.Bytes > InstantBytes)
            Checkup = head;
        if (opened.Failure is null && (_isWanted || IsQuick(dataset)))
            await ScanAsync();
        if (_subject == subject && ReferenceEquals(Checkup, before))
            Checkup = head;
        changed();
    }

    internal Task StartAsync()
    {
        _isWanted = true;
        return ScanAsync();
    }

    internal void Cancel()
    {
        _isWanted = false;
        Stop();
        changed();
    }

    private static bool IsQuick(Dataset dataset) =>
        dataset.InfersTypes() && dataset.Bytes <= (dataset.IsPacked() ? QuickPackedBytes : QuickBytes);

    private void Stop()
    {
        _work.Cancel();
        Meter = null;
    }

    private async Task ScanAsync()
    {
        if (_subject is not var (opened, options))
            return;
        var meter = Meter = new ScanMeter();
        await _work.RunAsync(
            token => Checkup.OfAll(opened.Dataset, opened.Rows is not null, options, new() { Meter = meter, Cancellation = token }),
            changed);
        if (Meter != meter)
            return;
        (Meter, Checkup) = (null, _work.Value ?? Checkup);
        if (_work.Value is { Head: { } head, Report.Dataset: var settled } && !(settled.Schema.Equals(opened.Dataset.Schema)
            && settled.Settings?.Encoding.Value == opened.Dataset.Settings?.Encoding.Value))
        {
            Settled = new OpenedDataset(settled, new PreviewSource(head, settled.Name), null);
        }

        changed();
    }
}
