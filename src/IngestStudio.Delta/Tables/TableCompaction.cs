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
        var transaction = new DeltaTransaction(table, basis, CommitMode.Compact, basis.Schema, basis.PartitionColumns);
        var bins = basis.Files.Where(file => file.Size < TargetBytes / 2 || file.DeletionVector is not null)
            .GroupBy(file => file.PartitionKey()).SelectMany(Pack).Where(bin => bin is not [{ DeletionVector: null }]).ToList();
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
            using var writer = new DataFileWriter(table, basis.Schema, basis.PartitionColumns);
            foreach (var batch in job.Track(bin).SelectMany(file => Batches.Of(rows.WithFiles([file]), job.Cancellation)))
                writer.Write(batch);

            // The values keep their spelling: a timestamp without a zone may mean another moment to its writer than to us.
            var files =
                writer.Finish().Select(file => file with { PartitionValues = bin[0].PartitionValues ?? file.PartitionValues }).ToList();
            files.ForEach(written.Enqueue);
            return files;
        }
    }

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
