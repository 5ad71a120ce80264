using System.Collections.Concurrent;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Develop;

/// <summary>One version of a Delta table, paged where it lies. Its log must count the rows of every file.</summary>
internal sealed class TableRows(DeltaDataset table) : PagedRows(table, table.Schema)
{
    private readonly long[] _fileRows = [.. table.Files.Select(file => file.CountRows()!.Value)];
    private readonly ConcurrentDictionary<int, List<(Slice Slice, long Rows)>> _groups = [];

    protected override IEnumerable<(Slice Slice, long First, long Rows)> GroupsFrom(long row, CancellationToken cancellation)
    {
        var first = 0L;
        foreach (var (file, fileRows) in _fileRows.Index())
        {
            var position = first;
            first += fileRows;
            foreach (var (slice, rows) in first > row ? _groups.GetOrAdd(file, _ => GroupsOf(file, cancellation)) : [])
            {
                yield return (slice, position, rows);
                position += rows;
            }
        }
    }

    /// <summary>Reading no column counts a group's rows from the footer, less those that a deletion vector hides.</summary>
    private List<(Slice, long)> GroupsOf(int file, CancellationToken cancellation)
    {
        var counted = table.WithFiles([table.Files[file]]).WithColumns([]);
        return [.. counted.Plan(sliceBytes: 1).Select(slice =>
        {
            using var reader = counted.Read(slice, new ReadContext(_ => { }, cancellation));
            var rows = 0L;
            while (reader.Next() is { } batch)
                rows += batch.RowCount;
            return (slice with { File = file }, rows);
        })];
    }
}
