using System.Globalization;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Components.Monitor;

/// <summary>The rows of the newest windows in a table of window results.</summary>
/// <param name="Oldest">The start of the first of them, in microseconds since 1970.</param>
internal sealed record WindowResults(Preview Rows, int Windows, long Oldest)
{
    public const int MaxWindows = 60;

    private const string StartColumn = WindowOptions.StartColumn;
    private const int MaxRows = 200_000;

    /// <param name="before">An earlier reading of the table. Files of yet older windows are then not opened.</param>
    public static WindowResults Read(LakeLocation location, WindowResults? before, CancellationToken cancellation)
    {
        if (DeltaTable.TryLoad(location, cancellation) is not { } snapshot
            || snapshot.Schema.IndexOf(StartColumn) is not (>= 0 and var start) || snapshot.Schema[start].Type != DataType.Timestamp)
        {
            return new(new Preview(new ColumnBatch(new Schema([])), [], [], IsComplete: true), 0, 0);
        }

        var table = new DeltaDataset(snapshot);
        if (before is { Windows: MaxWindows })
        {
            var cut = DateTime.UnixEpoch.AddTicks((before.Oldest - 1) * TimeSpan.TicksPerMicrosecond)
                .ToString("yyyy-MM-dd HH:mm:ss.ffffff", CultureInfo.InvariantCulture);
            var filter = new RowFilter.Compare(StartColumn, Relation.Greater, cut);
            if (Newest(table.Skipping(filter), start, cancellation) is { Windows: MaxWindows } recent && recent.Oldest >= before.Oldest)
                return recent;
        }

        return Newest(table, start, cancellation);
    }

    private static WindowResults Newest(DeltaDataset table, int start, CancellationToken cancellation)
    {
        var (windows, held) = (new SortedList<long, ColumnBatch>(), 0);
        DatasetScan.InOrder(table, new ReadContext(_ => { }, cancellation), new ScanMeter(), batch =>
        {
            var starts = (FixedVector<long>)batch.Vectors[start];
            for (var row = 0; row < batch.RowCount; row++)
            {
                if (!windows.TryGetValue(starts[row], out var window))
                    windows[starts[row]] = window = new ColumnBatch(batch.Schema);
                window.AppendFrom(batch, row);
                for (held++; windows.Count > MaxWindows || (held > MaxRows && windows.Count > 1); windows.RemoveAt(0))
                    held -= windows.GetValueAtIndex(0).RowCount;
            }
        });

        var all = new ColumnBatch(table.Schema);
        foreach (var window in windows.Values)
            VectorCopy.Append(all, window);
        return new(new Preview(all, [], [], IsComplete: true), windows.Count, windows.Keys.FirstOrDefault());
    }
}
