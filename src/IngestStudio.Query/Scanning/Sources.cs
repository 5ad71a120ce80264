using System.Collections.Concurrent;
using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.Scanning;

/// <summary>What the running statement reads, and how its reading failed.</summary>
internal sealed class Sources(Func<LakeAddress, CancellationToken, Dataset> open)
{
    private readonly ConcurrentDictionary<LakeAddress, Source> _opened = [];
    private ScanFailure? _failure;

    public CancellationToken Cancellation { get; private set; }

    /// <summary>The WHERE clause above a scan, by the scan's tag.</summary>
    public IReadOnlyDictionary<string, JsonElement> Conditions { get; set; } = new Dictionary<string, JsonElement>();

    public ICollection<Source> Opened => _opened.Values;

    public void BeginStatement(CancellationToken cancellation)
    {
        _opened.Clear();
        (_failure, Cancellation) = (null, cancellation);
    }

    public Source Open(LakeAddress address) => _opened.GetOrAdd(address, _ => open(address, Cancellation) switch
    {
        var dataset when dataset.Findings.FirstOrDefault(finding => finding.Effect == FindingEffect.Fatal) is { } fatal =>
            throw new ReadException(fatal),
        { Schema.Count: 0 } dataset => throw ReadException.Unreadable(dataset.Name, "It has no columns to select."),
        var dataset => new Source(address, dataset),
    });

    public Dataset Skipping(Dataset dataset, string tag) => dataset is DeltaDataset table && Conditions.TryGetValue(tag, out var condition)
        ? table.Skipping(WhereClauses.ToFilter(condition, table.Schema))
        : dataset;

    /// <summary>Keeps the first failure, of which DuckDB can carry only the message.</summary>
    public string Fail(LakeAddress? address, Exception error)
    {
        Interlocked.CompareExchange(ref _failure, new ScanFailure(address, error), null);
        return error.Message;
    }

    public ScanFailure? TakeFailure() => Interlocked.Exchange(ref _failure, null);
}

internal sealed record ScanFailure(LakeAddress? Address, Exception Error);
