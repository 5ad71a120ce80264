using System.Collections.Concurrent;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Query.Scanning;

/// <summary>A dataset as one statement sees it, however often the statement names or reads it.</summary>
internal sealed class Source(LakeAddress address, Dataset dataset)
{
    private readonly ConcurrentBag<LeftOutRows> _passes = [];
    private bool _isSettled;

    public LakeAddress Address { get; } = address;

    public Dataset Dataset { get; private set; } = dataset;

    public bool IsStoredWithTypes => Dataset is DeltaDataset or { RowCount: not null };

    public bool WasReadWhole { get; set; }

    public bool MayOutgrow => !(_isSettled || WasReadWhole || IsStoredWithTypes);

    /// <summary>From the pass that saw most, so that a file which is read twice does not count twice.</summary>
    public LeftOutRows? LeftOut => _passes.Where(pass => pass.Examples.Count > 0).MaxBy(pass => pass.Rejected);

    public LeftOutRows BeginPass()
    {
        var pass = new LeftOutRows(Dataset.Name);
        _passes.Add(pass);
        return pass;
    }

    public void ForgetPasses() => _passes.Clear();

    /// <summary>Finds types that fit every row. False if that was done before.</summary>
    public bool Settle(ScanOptions scan)
    {
        if (_isSettled)
            return false;
        (Dataset, _isSettled) = (Dataset.Settle(scan), true);
        ForgetPasses();
        return true;
    }
}
