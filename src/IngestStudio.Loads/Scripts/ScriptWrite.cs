using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Scripts;

/// <summary>One statement's all-or-nothing change to a table, which a host can show as a run.</summary>
internal sealed class ScriptWrite(string operation, LoadDefinition definition, Func<ScriptWrite, ScanOptions, LoadResult> work)
{
    private readonly ScanMeter _meter = new();

    /// <summary>Such as <c>INSERT</c> or <c>COPY INTO</c>.</summary>
    public string Operation => operation;

    /// <summary>
    /// Only a description, not to be run again. Its source is the files of a COPY INTO, or else "SQL INSERT" and the like.
    /// </summary>
    public LoadDefinition Definition => definition;

    /// <summary>Recorded in the commit, so <see cref="LoadJob.FindOutcome"/> works for it.</summary>
    public Guid RunId { get; } = Guid.CreateVersion7();

    /// <summary>Safe to poll from any thread. A query has no bytes to count.</summary>
    public LoadProgress Progress => new(Phases.Current, Math.Clamp(_meter.Bytes, 0, BytesTotal), BytesTotal, _meter.Rows, _meter.Rejected);

    internal PhaseSwitch Phases { get; } = new();

    internal long BytesTotal { get; set; }

    /// <summary>Blocks until the change is committed. If it throws, the table is unchanged.</summary>
    public LoadResult Run(CancellationToken cancellation) => work(this, new ScanOptions { Meter = _meter, Cancellation = cancellation });

    internal void Enter(LoadPhase phase) => Phases.Enter(phase);
}
