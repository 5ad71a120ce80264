using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.Scanning;

/// <summary>What the running statement reads, and how its reading failed.</summary>
internal sealed class Sources(Func<LakeAddress, CancellationToken, Dataset> open)
{
    // Locked by hand: emptying a ConcurrentDictionary starts an event source, which costs a command 12 ms.
    private readonly Dictionary<string, Source> _opened = [];
    private ScanFailure? _failure;
    private ScanFailure? _unopened;

    public CancellationToken Cancellation { get; private set; }

    public WhereClauses? Conditions { get; set; }

    public List<Source> Opened
    {
        get
        {
            lock (_opened)
                return new(_opened.Values);
        }
    }

    public void BeginStatement(CancellationToken cancellation)
    {
        lock (_opened)
            _opened.Clear();
        (_failure, _unopened, Cancellation) = (null, null, cancellation);
    }

    public void HandOver(CancellationToken cancellation)
    {
        (_failure, Cancellation) = (null, cancellation);
        foreach (var source in Opened)
            source.ForgetPasses();
    }

    /// <summary>A failure waits until DuckDB asks for that address, as the statement may have an earlier fault, or never read it.</summary>
    public void OpenAhead(IReadOnlyList<LakeReference> references)
    {
        foreach (var address in references.Select(reference => reference.Address).OfType<LakeAddress>())
        {
            try
            {
                Open(address);
            }
            catch (Exception error) when (error is StudioException or IOException)
            {
                _unopened = new ScanFailure(address, error);
                return;
            }
        }
    }

    public Source Open(LakeAddress address)
    {
        if (_unopened is not null && address == _unopened.Address)
            throw _unopened.Error;
        var key = address.Argument;
        lock (_opened)
            return _opened.GetValueOrDefault(key) ?? (_opened[key] = Checked(address, open(address, Cancellation)));
    }

    public Dataset Skipping(Dataset dataset, string tag) => Conditions?.Skipping(dataset, tag) ?? dataset;

    /// <summary>Keeps the first failure, of which DuckDB can carry only the message.</summary>
    public string Fail(LakeAddress? address, Exception error)
    {
        Interlocked.CompareExchange(ref _failure, new ScanFailure(address, error), null);
        return error.Message;
    }

    public ScanFailure? TakeFailure() => Interlocked.Exchange(ref _failure, null);

    private static Source Checked(LakeAddress address, Dataset dataset) =>
        dataset.Findings.FirstOrDefault(finding => finding.Effect == FindingEffect.Fatal) is { } fatal ? throw new ReadException(fatal)
        : dataset.Schema.Count == 0 ? throw ReadException.Unreadable(dataset.Name, "It has no columns to select.")
        : new Source(address, dataset);
}

internal sealed record ScanFailure(LakeAddress? Address, Exception Error);
