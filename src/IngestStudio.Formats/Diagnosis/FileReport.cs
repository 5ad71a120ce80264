using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Diagnosis;

/// <summary>All findings of one kind and effect.</summary>
/// <param name="Examples">The first ones, in file order; at most <see cref="FileReport.MostExamples"/>.</param>
public sealed record FindingGroup(FindingKind Kind, FindingEffect Effect, long Count, IReadOnlyList<Finding> Examples);

/// <summary>What reading every row of a dataset found. Its size does not depend on the dataset's.</summary>
/// <param name="Dataset">The dataset with the types that fit all its rows.</param>
/// <param name="Rows">The rows that were read, repaired ones included.</param>
/// <param name="Groups">The gravest first.</param>
public sealed record FileReport(Dataset Dataset, long Rows, IReadOnlyList<FindingGroup> Groups)
{
    internal const int MostExamples = 500;

    internal long RowsRejected => Count(FindingEffect.Rejected);

    internal long RowsRepaired => Count(FindingEffect.Repaired);

    /// <summary>What keeps the file from being read at all, if anything does.</summary>
    internal Finding? Fatal => Groups is [{ Effect: FindingEffect.Fatal } gravest, ..] ? gravest.Examples[0] : null;

    internal long Count(FindingEffect effect) => Groups.Where(group => group.Effect == effect).Sum(group => group.Count);

    /// <summary>Reads the whole dataset on all cores. What stops the reading is a finding too, not an exception.</summary>
    internal static FileReport Scan(Dataset dataset, ScanOptions options)
    {
        try
        {
            var (settled, tally) = DatasetScan.Run(dataset, _ => new Tally(), options with { ReportsOddValues = true, BatchRows = 2048 });
            return tally.ToReport(settled, settled.Findings);
        }
        catch (ReadException error)
        {
            using var tally = new Tally();
            return tally.ToReport(dataset, dataset.Findings.Union([error.Finding with { Effect = FindingEffect.Fatal }]));
        }
    }

    private sealed class Tally(Tally? total = null) : IScanConsumer, ISliceConsumer
    {
        private const int TextPerGroup = 4 << 20;

        private readonly Dictionary<(FindingKind Kind, FindingEffect Effect), Group> _groups = [];
        private long _rows;

        public ISliceConsumer BeginSlice(Slice slice) => new Tally(this);

        public void Take(ColumnBatch batch) => _rows += batch.RowCount;

        public void Report(Finding finding)
        {
            var group = GroupOf(finding);
            group.Count++;
            group.Keep(finding);
        }

        public void Accept(long linesBefore)
        {
            total!._rows += _rows;
            foreach (var own in _groups.Values)
            {
                var group = total.GroupOf(own.Examples[0]);
                group.Count += own.Count;
                own.Examples.ForEach(finding => group.Keep(finding.After(linesBefore)));
            }
        }

        public FileReport ToReport(Dataset dataset, IEnumerable<Finding> fromOpening)
        {
            foreach (var finding in fromOpening)
                Report(finding);
            var groups = _groups.Select(pair => new FindingGroup(pair.Key.Kind, pair.Key.Effect, pair.Value.Count, pair.Value.Examples));
            return new FileReport(dataset, _rows, [.. groups.OrderByDescending(group => group.Effect).ThenBy(group => group.Kind)]);
        }

        public void Dispose()
        {
        }

        private Group GroupOf(Finding finding) =>
            _groups.TryGetValue((finding.Kind, finding.Effect), out var group)
                ? group
                : _groups[(finding.Kind, finding.Effect)] = new Group();

        private sealed class Group
        {
            private long _text;

            public long Count { get; set; }

            public List<Finding> Examples { get; } = [];

            public void Keep(Finding finding)
            {
                if (Examples.Count >= MostExamples || _text > TextPerGroup)
                    return;
                Examples.Add(finding);
                _text += finding.RawText?.Length ?? 0;
            }
        }
    }
}
