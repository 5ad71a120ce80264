using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>How far a run has come. Safe to poll from any thread.</summary>
internal sealed class LoadMeter
{
    private long _bytesTotal;

    public ScanMeter Scan { get; } = new();

    public PhaseSwitch Phases { get; } = new();

    public LoadProgress Now => new(
        Scan.IsSettling ? LoadPhase.CheckingTypes : Phases.Current,
        Math.Clamp(Scan.Bytes, 0, _bytesTotal), _bytesTotal, Scan.Rows, Scan.Rejected);

    public void Enter(LoadPhase phase) => Phases.Enter(phase);

    /// <summary>Counts from nothing again, for a new source or batch.</summary>
    public void Begin(long bytes)
    {
        Scan.Restart(settling: false);
        _bytesTotal = bytes;
    }
}
