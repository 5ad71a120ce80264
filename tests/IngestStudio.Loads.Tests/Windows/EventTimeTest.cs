using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Streams;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Tests.Windows;

public abstract class EventTimeTest : LoadTest
{
    private int _files;
    private byte[]? _state;

    protected static EventTimeOptions Timed { get; } = new() { Column = "at", DelaySeconds = 10 };

    protected static WindowOptions Minutes { get; } = new() { SizeSeconds = 60, Output = WindowOutput.Update };

    protected List<RejectedRow> Late => Kept(LateRows.Folder);

    protected List<RejectedRow> Rejected => Kept(Quarantine.Folder);

    protected string Values => string.Join(' ', Loaded.Cells
        .Select(row => string.Join('|', row.Skip(2).Select(cell => cell ?? "∅").Prepend(row[0]![11..]))).Order(StringComparer.Ordinal));

    protected static LoadDefinition With(EventTimeOptions? options) =>
        Load with { Mode = WriteMode.Append, NewFilesOnly = true, Stream = new() { EventTime = options, MaxFilesPerBatch = 1 } };

    protected static string Csv(string columns, params string[] rows) =>
        $"{columns}\n{string.Concat(rows.Select(row => $"2024-03-01T{row}\n"))}";

    protected LoadResult Feed(EventTimeOptions options, params string[] files)
    {
        var (load, total) = (With(options), new LoadResult(0, 0, 0, 0));
        var state = EventTimeState.Restore(options, _state is null ? null : new MemoryStream(_state));
        foreach (var text in files)
        {
            var file = Lake.Write($"raw/{_files++:000}.{(text[0] == '{' ? "json" : "csv")}", text);
            var (table, run) = (DeltaTarget.Open("gold/t", Lake["gold/t"], null, default), new RunInfo(Guid.CreateVersion7(), null));
            var r = DatasetScan.Settling(IngestStudio.Delta.LakeData.Open(file, ReadOptions.Detect), new(), rows =>
            {
                using var attempt = new EventTimeAttempt(state, TableFit.Of(rows, state.Rows(table), load, run), table, load, run);
                var result = new LoadAttempt(load, table, attempt.Fit, run, _ => { }).Run(new());
                state = attempt.Next;
                return result;
            });
            total = new(total.RowsLoaded + r.RowsLoaded, total.RowsRejected + r.RowsRejected, total.RowsFiltered + r.RowsFiltered, r.Version);
        }

        var bytes = new MemoryStream();
        state.Save(bytes);
        _state = bytes.ToArray();
        return total;
    }

    private List<RejectedRow> Kept(string folder) => Directory.Exists(Lake.PathOf($"gold/t/{folder}"))
        ? [.. Directory.GetFiles(Lake.PathOf($"gold/t/{folder}"))
            .SelectMany(file => Quarantine.Read(Lake[$"gold/t/{folder}/{Path.GetFileName(file)}"]))
            .OrderBy(row => row.File, StringComparer.Ordinal)]
        : [];
}
