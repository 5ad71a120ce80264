using System.Text.Json;
using IngestStudio.Databases;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Sharing;

/// <summary>
/// The coordinator's side of a load whose slices go to workers. A slice whose worker is lost goes to another, and one that no worker
/// finishes is read here, so that errors come from one place.
/// </summary>
internal sealed class SharedSlices(ISliceCrew crew, SharedLoad load, LakeLocation table)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, int> _busy = [];
    private readonly Dictionary<string, string> _dropped = [];

    /// <summary>With a source table's version fixed, so that all read the same one.</summary>
    public LoadDefinition Definition => load.Definition;

    public IEnumerable<string> Warnings => _dropped.Select(worker => $"The worker {worker.Key} {worker.Value}");

    /// <summary>Call before opening the source. Null if the load is read here: there is no worker, or a database is involved.</summary>
    public static SharedSlices? Offer(
        ISliceCrew? crew, LoadDefinition definition, ILakeResolver resolver, ILoadTarget target, RunInfo run,
        CancellationToken cancellation)
    {
        if (crew is not { Workers.Count: > 0 } || target is not DeltaTarget table || DatabaseAddress.Is(definition.Source))
            return null;
        var source = resolver.Resolve(definition.Source);
        if (DeltaTable.IsTable(source))
        {
            var version = DeltaTable.Load(source, definition.Read, cancellation).Version;
            definition = definition with { Read = definition.Read with { Version = version, AsOf = null } };
        }

        var files = SharedLoad.DigestOfFiles(source, definition.Read, cancellation);
        return new SharedSlices(
            crew, new SharedLoad(Guid.NewGuid(), run.Id, run.Started, definition, table.Version, files), table.Location);
    }

    /// <summary>The scan with a thread for each core of the workers. Null if the rows must be read in order.</summary>
    public ScanOptions? Spread(ScanOptions scan, TableFit fit, LoadPass pass)
    {
        if (fit.Rows.IsSequential || fit.Write is not DeltaWrite write)
            return null;
        var fitted = load with { Layout = SharedLoad.LayoutOf(fit) };
        write.Start();
        return scan with
        {
            Threads = Math.Max(1, crew.Workers.Sum(worker => worker.Cores)),
            Delegation = (slice, cancellation) => Ask(new SliceRequest(fitted, slice), write, cancellation) is { Counts: { } counts } answer
                ? new ForeignSlice(new AnsweredSlice(answer, table, write, pass), answer.End, counts.Loaded, counts.Rejected)
                : null,
        };
    }

    private SliceAnswer? Ask(SliceRequest request, DeltaWrite write, CancellationToken cancellation)
    {
        var text = JsonSerializer.Serialize(request, LoadDefinition.Json);
        while (Pick() is { } worker)
        {
            string? fault = null;
            try
            {
                var answer = JsonSerializer.Deserialize<SliceAnswer>(worker.Read(text, cancellation), LoadDefinition.Json)!;
                if (answer.Refusal is null)
                    return answer;
                fault = $"took no part. {answer.Refusal}";
            }
            catch (IOException)
            {
                (write.HasStrays, fault) = (true, "was lost, and its slices were read again.");
            }
            catch (OperationCanceledException)
            {
                write.HasStrays = true;
                throw;
            }
            finally
            {
                Release(worker, fault);
            }
        }

        return null;
    }

    private ISliceWorker? Pick()
    {
        lock (_gate)
        {
            // At random among equals, so that small loads do not all go to one worker.
            var idlest = crew.Workers.Where(worker => !_dropped.ContainsKey(worker.Name)).Shuffle()
                .MinBy(worker => (double)_busy.GetValueOrDefault(worker.Name) / worker.Cores);
            if (idlest is not null)
                _busy[idlest.Name] = _busy.GetValueOrDefault(idlest.Name) + 1;
            return idlest;
        }
    }

    private void Release(ISliceWorker worker, string? fault)
    {
        lock (_gate)
        {
            _busy[worker.Name]--;
            if (fault is not null)
                _dropped.TryAdd(worker.Name, fault);
        }
    }

    private sealed class AnsweredSlice(SliceAnswer answer, LakeLocation table, DeltaWrite write, LoadPass pass) : ISliceConsumer
    {
        private IReadOnlyList<AddFile> _unaccepted = answer.Files;

        public void Take(Formats.Columns.ColumnBatch batch) => throw new InvalidOperationException("The worker has had the rows.");

        public void Accept(long linesBefore)
        {
            write.Accept(_unaccepted);
            _unaccepted = [];
            pass.Accept(answer.Counts!, answer.Rejects is { } file ? Quarantine.Read(table.Combine(file)) : [], linesBefore);
        }

        public void Dispose()
        {
            DataFileWriter.Delete(table, _unaccepted);
            if (answer.Rejects is { } file)
                table.Store.Delete(table.Path.Combine(file));
        }
    }
}
