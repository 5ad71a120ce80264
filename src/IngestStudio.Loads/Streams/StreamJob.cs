using System.Diagnostics;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>Runs a load of new files, or of a topic, batch by batch.</summary>
internal sealed class StreamJob(LoadDefinition definition, ILakeResolver resolver)
{
    private const int MostWarnings = 200;
    private const int MostLooks = 5;
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly LoadDefinition _definition = definition.Effective;
    private volatile StreamProgress _progress = new();
    private LoadResult _total = new(0, 0, 0, -1) { HadNothingNew = true };
    private int _faults;

    /// <summary>Who the table's history names.</summary>
    public string? User { get; init; }

    /// <summary>The id of the last batch of a run that ends, so that <see cref="LoadJob.FindOutcome"/> tells whether it did.</summary>
    public Guid RunId { get; init; } = Guid.CreateVersion7();

    /// <summary>Follows the batch that is under way.</summary>
    public LoadMeter Meter { get; init; } = new();

    public IStreamObserver? Observer { get; init; }

    /// <summary>Safe to poll from any thread. A new object after each change.</summary>
    public StreamProgress Progress
    {
        get => _progress;
        private set
        {
            _progress = value;
            Observer?.OnProgress(value);
        }
    }

    /// <summary>As of the last commit, whoever runs the stream.</summary>
    public static StreamProgress ReadProgress(LoadDefinition definition, ILakeResolver resolver)
    {
        var place = StreamPlace.Open(definition, resolver, CancellationToken.None);
        for (var (look, table) = (1, place.Target); ; (look, table) = (look + 1, table.Refresh(CancellationToken.None)))
        {
            try
            {
                return place.Folder.ReadCheckpoint(table).Progress.WithRates(definition.Streaming.IntervalSeconds, DateTimeOffset.UtcNow);
            }
            catch (LoadException error) when (error.IsPassing && look < MostLooks)
            {
                // The runner has just committed a batch, and removed the checkpoint before it.
            }
        }
    }

    /// <summary>Forgets what the stream has read, so that it starts over.</summary>
    /// <exception cref="StreamBusyException">The stream is running.</exception>
    public static void Reset(LoadDefinition definition, ILakeResolver resolver, bool emptyTable, string? user) =>
        StreamPlace.Open(definition, resolver, CancellationToken.None).Reset(emptyTable, user);

    /// <summary>
    /// Blocks until all that is there has been loaded. A load that watches waits out passing faults, and returns once it is cancelled.
    /// </summary>
    /// <exception cref="StreamBusyException">Another process, or this one, runs the stream.</exception>
    public LoadResult Run(CancellationToken cancellation)
    {
        IDisposable? turn = null;
        try
        {
            while (true)
            {
                try
                {
                    var place = StreamPlace.Open(_definition, resolver, cancellation);
                    turn ??= place.Lock();
                    var target = place.Target.Refresh(cancellation);
                    _progress = place.Folder.ReadCheckpoint(target).Progress with { Trouble = _progress.Trouble };
                    using var stream = new OpenStream(_definition, resolver, place.Files, target, place.Folder, cancellation)
                    {
                        RunId = RunId,
                    };
                    return Follow(stream, place.Folder, cancellation);
                }
                catch (Exception error) when (_definition.Watch && WillPass(error))
                {
                    Progress = _progress with { Trouble = error.Message, InputRate = 0, ProcessingRate = 0 };
                    cancellation.Sleep(TimeSpan.FromSeconds(Math.Min(LongestPause.TotalSeconds, 0.25 * Math.Pow(2, _faults++))));
                }
            }
        }
        catch (OperationCanceledException) when (_definition.Watch && cancellation.IsCancellationRequested)
        {
            return _total;
        }
        finally
        {
            turn?.Dispose();
        }
    }

    /// <summary>A folder that is not there yet, or a file that went while it was read, is no reason to stop watching.</summary>
    private static bool WillPass(Exception error) => error is not StreamBusyException && error is IOException
        or StudioException { IsPassing: true } or LakeException { Fault: LakeFault.NotFound } or Delta.CommitException;

    private LoadResult Follow(OpenStream stream, StreamFolder folder, CancellationToken cancellation)
    {
        var interval = TimeSpan.FromSeconds(_definition.Streaming.IntervalSeconds);
        while (true)
        {
            var started = Stopwatch.GetTimestamp();
            var result = stream.Step(
                () => new RunInfo(IsLast() ? RunId : folder.NewBatchId(), User), TellBacklog, Meter, cancellation);
            (_total, _faults) = (result is null ? _total with { Version = stream.Version } : Add(result), 0);
            if (result is not null)
                Observer?.OnBatch(result);
            Publish();
            if (IsLast())
                return _total with { Warnings = [.. stream.Leftovers, .. _total.Warnings] };
            if (_definition.Watch && result is not null)
                stream.KeepUp(User, cancellation);
            cancellation.Sleep(stream.IsBehind || !_definition.Watch ? TimeSpan.Zero : interval - Stopwatch.GetElapsedTime(started));
        }

        bool IsLast() => !_definition.Watch && stream.IsDrained;

        void TellBacklog()
        {
            if (stream.Progress.Backlog > _progress.Backlog)
                Progress = _progress with { Backlog = stream.Progress.Backlog };
        }

        void Publish()
        {
            var now = stream.Progress.WithRates(interval.TotalSeconds, DateTimeOffset.UtcNow);

            // Lists compare by reference, and an idle stream should not look as if it had changed.
            if (!now.SetAside.SequenceEqual(_progress.SetAside) || !now.Changed.SequenceEqual(_progress.Changed)
                || now with { SetAside = _progress.SetAside, Changed = _progress.Changed } != _progress)
            {
                Progress = now;
            }
        }
    }

    private LoadResult Add(LoadResult batch) => batch with
    {
        RowsLoaded = _total.RowsLoaded + batch.RowsLoaded,
        RowsRejected = _total.RowsRejected + batch.RowsRejected,
        RowsFiltered = _total.RowsFiltered + batch.RowsFiltered,
        LinesSkipped = _total.LinesSkipped + batch.LinesSkipped,
        RowsInserted = (_total.RowsInserted ?? 0) + batch.RowsInserted,
        RowsUpdated = (_total.RowsUpdated ?? 0) + batch.RowsUpdated,
        BadRowExamples = _total.BadRowExamples.Count > 0 ? _total.BadRowExamples : batch.BadRowExamples,
        Rejects = _total.Rejects ?? batch.Rejects,

        // A load that watches tells of each batch as it goes.
        Warnings = _definition.Watch ? [] : [.. _total.Warnings.Union(batch.Warnings).Concat(MoreRejects(batch)).Take(MostWarnings)],
    };

    private string[] MoreRejects(LoadResult batch) =>
        _total.Rejects is not null && batch.Rejects is not null ? [$"More rejected rows are in {batch.Rejects}."] : [];
}

internal sealed class StreamBusyException(string message) : StudioException(message)
{
    internal override bool IsPassing => true;
}
