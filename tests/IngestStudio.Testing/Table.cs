using System.Text;
using IngestStudio.Formats;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Testing;

/// <summary>All that a whole read gives, in a form that is easy to compare.</summary>
public sealed record Table(Dataset Dataset, List<string?[]> Cells, List<long> Lines, List<Finding> Findings)
{
    /// <summary>Cells joined by <c>|</c>, with <c>∅</c> for null.</summary>
    public IEnumerable<string> Rows => Cells.Select(row => string.Join('|', row.Select(cell => cell ?? "∅")));

    public string Columns => Dataset.Schema.ToString();

    /// <summary>Such as <c>too-few-fields@3</c>, for findings with this effect.</summary>
    public string Found(FindingEffect effect) =>
        string.Join(' ', Findings.Where(finding => finding.Effect == effect).Select(finding => $"{finding.KindName}@{finding.Line}"));

    public static Table Of(string text, ReadOptions? options = null) => Of(Encoding.UTF8.GetBytes(text), options);

    public static Table Of(byte[] content, ReadOptions? options = null)
    {
        using var lake = new TempLake();
        return Of(lake.Write("data.csv", content), options);
    }

    public static Table Of(LakeLocation location, ReadOptions? options = null, long? sliceBytes = null) =>
        Of(FileDatasets.Open(location, options ?? ReadOptions.Detect), sliceBytes);

    public static Table Of(Dataset dataset, long? sliceBytes = null)
    {
        var (settled, all) = DatasetScan.Run(dataset, _ => new Collector(null), new ScanOptions { SliceBytes = sliceBytes });
        return new Table(settled, all.Cells, all.Lines, [.. settled.Findings, .. all.Findings]);
    }

    /// <summary>Reads on one thread, fetching <paramref name="chunkBytes"/> at a time.</summary>
    public static Table InChunks(Dataset dataset, int chunkBytes)
    {
        using var all = new Collector(null);
        DatasetScan.InOrder(dataset, new ReadContext(all.Report) { ChunkBytes = chunkBytes, BatchRows = 7 }, new ScanMeter(), all.Take);
        return new Table(dataset, all.Cells, all.Lines, [.. dataset.Findings, .. all.Findings]);
    }

    private sealed class Collector(Collector? total) : IScanConsumer, ISliceConsumer
    {
        public List<string?[]> Cells { get; } = [];

        public List<long> Lines { get; } = [];

        public List<Finding> Findings { get; } = [];

        public ISliceConsumer BeginSlice(Slice slice) => new Collector(this);

        public void Take(ColumnBatch batch)
        {
            Cells.AddRange(Enumerable.Range(0, batch.RowCount)
                .Select(row => batch.Schema.Select((_, column) => batch.GetText(row, column)).ToArray()));
            Lines.AddRange(batch.Lines is { } lines ? lines.Values : []);
        }

        public void Report(Finding finding) => Findings.Add(finding);

        public void Accept(long linesBefore)
        {
            total!.Cells.AddRange(Cells);
            total.Lines.AddRange(Lines.Select(line => line + linesBefore));
            total.Findings.AddRange(Findings.Select(finding => finding.After(linesBefore)));
        }

        public void Dispose()
        {
        }
    }
}
