using System.Collections.Concurrent;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Joins each partition's small files, and drops rows that deletion vectors hide. Appends can go on meanwhile.</summary>
internal static class TableCompaction
{
    public const long TargetBytes = 128 << 20;

    /// <exception cref="StudioException">Nothing was committed, unless the message says that this is not known.</exception>
    public static TableChange Run(LakeLocation table, TableJob job)
    {
        var basis = DeltaTable.Load(table, cancellation: job.Cancellation);
        return Run(basis, basis.Files.Where(file => IsSmall(file) || file.DeletionVector is not null), job);
    }

    /// <summary>
    /// The files worth joining while a table keeps growing: in each partition the smallest, once there are enough of them. One that
    /// outweighs all those below it waits, so a row is rewritten only a few times.
    /// </summary>
    public static List<AddFile> Crumbs(Snapshot table, int enough) =>
    [
        .. table.Files.Where(IsSmall).GroupBy(file => file.PartitionKey()).SelectMany(partition =>
        {
            var (bySize, bytes, count) = (partition.OrderBy(file => file.Size).ToList(), 0L, 0);
            for (var i = 0; i < bySize.Count; bytes += bySize[i++].Size)
                count = bySize[i].Size * 2 <= bytes ? i + 1 : count;
            return count < enough ? [] : partition.Where(file => file.Size <= bySize[count - 1].Size);
        }),
    ];

    /// <param name="run">Names the new files.</param>
    public static TableChange Run(Snapshot basis, IEnumerable<AddFile> chosen, TableJob job, Guid? run = null)
    {
        var table = basis.Location;
        var transaction = new DeltaTransaction(table, basis, CommitMode.Compact, basis.Schema, basis.PartitionColumns);
        var bins = chosen.GroupBy(file => file.PartitionKey()).SelectMany(Pack)
            .Where(bin => bin is not [{ DeletionVector: null }]).ToList();
        if (bins.Count == 0)
            return new TableChange(basis.Version, false, 0, 0);

        job.FilesTotal = bins.Sum(bin => bin.Count);
        var (rows, written, outcome) = (new DeltaDataset(basis), new ConcurrentQueue<AddFile>(), default(CommitOutcome));
        try
        {
            var added = InParallel.Map(bins, Join, job.Cancellation).SelectMany(files => files).ToList();
            var details = new CommitDetails("OPTIMIZE", job.User) { Parameters = new Dictionary<string, string>() };
            outcome = transaction.Commit(added, new Replacement([.. bins.SelectMany(bin => bin)]), details, job.Cancellation);
            return new TableChange(outcome.VersionOrThrow(), true, added.Count, job.FilesTotal);
        }
        finally
        {
            if (outcome is null or CommitOutcome.Conflicted)
                DataFileWriter.Delete(table, written);
        }

        List<AddFile> Join(List<AddFile> bin)
        {
            using var writer = new DataFileWriter(table, basis.Schema, basis.PartitionColumns) { Run = run };
            foreach (var batch in job.Track(bin).SelectMany(file => Batches.Of(rows.WithFiles([file]), job.Cancellation)))
                writer.Write(batch);

            // The values keep their spelling: a timestamp without a zone may mean another moment to its writer than to us.
            var files =
                writer.Finish().Select(file => file with { PartitionValues = bin[0].PartitionValues ?? file.PartitionValues }).ToList();
            files.ForEach(written.Enqueue);
            return files;
        }
    }

    private static bool IsSmall(AddFile file) => file.Size < TargetBytes / 2;

    private static IEnumerable<List<AddFile>> Pack(IEnumerable<AddFile> files)
    {
        var (bin, bytes) = (new List<AddFile>(), 0L);
        foreach (var file in files)
        {
            if (bin.Count > 0 && bytes + file.Size > TargetBytes)
            {
                yield return bin;
                (bin, bytes) = ([], 0);
            }

            bin.Add(file);
            bytes += file.Size;
        }

        yield return bin;
    }
}
