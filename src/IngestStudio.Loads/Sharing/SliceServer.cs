using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Sharing;

/// <summary>The worker's side: reads one slice of another process's load into Parquet files, and commits nothing.</summary>
/// <param name="attachChoices">Puts the saved choices behind a load's read options.</param>
internal sealed class SliceServer(ILakeResolver resolver, Func<ReadOptions, ReadOptions> attachChoices)
{
    private const int LoadsKeptOpen = 8;

    private readonly Lock _gate = new();
    private readonly OrderedDictionary<Guid, Lazy<OpenLoad>> _open = [];

    public string Read(string request, CancellationToken cancellation)
    {
        var (load, slice) = JsonSerializer.Deserialize<SliceRequest>(request, LoadDefinition.Json)!;
        OpenLoad open;
        try
        {
            open = Find(load).Value;
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            return JsonSerializer.Serialize(new SliceAnswer { Refusal = error.Message }, LoadDefinition.Json);
        }

        return JsonSerializer.Serialize(Read(load, open, slice, cancellation), LoadDefinition.Json);
    }

    private static SliceAnswer Read(SharedLoad load, OpenLoad open, Slice slice, CancellationToken cancellation)
    {
        var (files, rejects) = (new List<AddFile>(), $"{Ledger.Folder}/{load.Run}-{Guid.NewGuid():N}.v1.jsonl");
        using var quarantine = load.Definition.KeepsRejects ? new QuarantineWriter(open.Table.Combine(rejects)) : null;
        var (schema, partitions) = (open.Fit.Write.RowSchema, open.Fit.Write.Partitions);
        using var pass = new LoadPass(
            load.Definition, () => new SliceFiles(open.Table, schema, partitions, load.Run, files.AddRange), quarantine);
        var attempt = SliceAttempt.Of(open.Fit.Rows, slice, pass, new ScanOptions { Cancellation = cancellation });
        using var consumer = attempt.Consumer;
        if (attempt.Error is not null)
        {
            cancellation.ThrowIfCancellationRequested();
            return new SliceAnswer();
        }

        try
        {
            consumer!.Accept(linesBefore: 0);
            var hasRejects = quarantine?.Publish() == true;

            // A coordinator that gave this worker up removes the marker and then the run's files, so it may have missed these.
            if (!new RunMarker(open.Table, load.Run).IsPresent)
            {
                quarantine?.Withdraw();
                DataFileWriter.Delete(open.Table, files);
                return new SliceAnswer();
            }

            return new SliceAnswer { Counts = pass.Total, Files = files, End = attempt.End, Rejects = hasRejects ? rejects : null };
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            DataFileWriter.Delete(open.Table, files);
            return new SliceAnswer();
        }
    }

    private Lazy<OpenLoad> Find(SharedLoad load)
    {
        lock (_gate)
        {
            if (!_open.Remove(load.Id, out var open) && _open.Count == LoadsKeptOpen)
                _open.RemoveAt(0);
            return _open[load.Id] = open ?? new Lazy<OpenLoad>(() => Open(load));
        }
    }

    private OpenLoad Open(SharedLoad load)
    {
        var definition = load.Definition with { Read = attachChoices(load.Definition.Read) };
        var table = resolver.Resolve(definition.Target);

        // Otherwise the coordinator would commit files that lie on this machine's own disk.
        if (!new RunMarker(table, load.Run).IsPresent)
            throw new LoadException($"What it sees as {table} is not the coordinator's folder.");
        var basis = load.TableVersion < 0 ? null : DeltaTable.Load(table, new ReadOptions { Version = load.TableVersion });
        var target = new DeltaTarget(definition.Target, table, basis);
        var watermark = Watermark.Of(definition, target, CancellationToken.None);
        var source = LoadSource.Open(definition, resolver, target, watermark?.InSource(definition), CancellationToken.None);

        // The coordinator listed before it opened, and this is after, so equal lists mean equal files.
        if (SharedLoad.DigestOfFiles(resolver.Resolve(definition.Source), definition.Read, CancellationToken.None) != load.Files)
            throw new LoadException($"The files of {definition.Source} have changed since the load began.");
        var work = new LoadWork(definition, target, new LoadMeter(), CancellationToken.None) { Watermark = watermark };
        var fit = work.Fit(source.Dataset, new RunInfo(load.Run, null) { Started = load.Started });
        return SharedLoad.LayoutOf(fit) == load.Layout
            ? new OpenLoad(table, fit)
            : throw new LoadException("It is another release than the coordinator, or reads the source differently.");
    }

    private sealed record OpenLoad(LakeLocation Table, TableFit Fit);
}
