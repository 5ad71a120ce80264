using IngestStudio.Formats.Reading;

namespace IngestStudio.Query;

/// <summary>The malformed rows, and any second table, that a query's reading of one path left out.</summary>
internal sealed class LeftOutRows(string path)
{
    private const int MostExamples = 10;

    private readonly Lock _lock = new();

    public string Path { get; } = path;

    public long Rejected { get; private set; }

    public IReadOnlyList<Finding> Examples { get; private set; } = [];

    public void Add(Finding finding)
    {
        if (finding is not ({ Effect: FindingEffect.Rejected } or { Kind: FindingKind.SecondTable }))
            return;
        lock (_lock)
        {
            Rejected += finding.Effect == FindingEffect.Rejected ? 1 : 0;
            if (Examples.Count < MostExamples)
                Examples = [.. Examples, finding];
        }
    }
}
