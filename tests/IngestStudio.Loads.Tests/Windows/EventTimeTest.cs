using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests.Windows;

public abstract class EventTimeTest : LoadTest
{
    private int _files;

    protected static EventTimeOptions Timed { get; } = new() { Column = "at", DelaySeconds = 10 };

    protected static WindowOptions Minutes { get; } = new() { SizeSeconds = 60, Output = WindowOutput.Update };

    protected List<RejectedRow> Late => Kept(LateRows.Folder);

    protected List<RejectedRow> Rejected => Kept(Quarantine.Folder);

    protected string Values => string.Join(' ', Loaded.Cells
        .Select(row => string.Join('|', row.Skip(2).Select(cell => cell ?? "∅").Prepend(row[0]![11..]))).Order(StringComparer.Ordinal));

    protected static LoadDefinition With(EventTimeOptions? options) =>
        NewFiles with { Stream = NewFiles.Streaming with { EventTime = options, MaxFilesPerBatch = 1 } };

    protected static string Csv(string columns, params string[] rows) =>
        $"{columns}\n{string.Concat(rows.Select(row => $"2024-03-01T{row}\n"))}";

    /// <summary>One run, which resumes from the checkpoint and takes each file as a batch.</summary>
    protected LoadResult Feed(EventTimeOptions? options, params string[] files)
    {
        foreach (var text in files)
            Lake.Write($"raw/{_files++:000}.csv", text);
        return Run(With(options));
    }

    private List<RejectedRow> Kept(string folder) => Directory.Exists(Lake.PathOf($"gold/t/{folder}"))
        ? [.. Directory.GetFiles(Lake.PathOf($"gold/t/{folder}"))
            .SelectMany(file => Quarantine.Read(Lake[$"gold/t/{folder}/{Path.GetFileName(file)}"]))
            .OrderBy(row => row.File, StringComparer.Ordinal)]
        : [];
}
