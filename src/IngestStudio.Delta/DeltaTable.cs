using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Finds and loads Delta tables.</summary>
internal static class DeltaTable
{
    /// <summary>Whether this is a folder with at least one commit or checkpoint in its log.</summary>
    public static bool IsTable(LakeLocation location) => new DeltaLog(location).Exists();

    /// <summary>The newest version, or null where there is no table.</summary>
    /// <exception cref="DeltaException">The log is damaged, or needs a feature that is not supported.</exception>
    internal static Snapshot? TryLoad(LakeLocation location, CancellationToken cancellation = default) =>
        new DeltaLog(location).List() is { Newest: >= 0 } listing
            ? Replay(location, listing, listing.Newest, cancellation)
            : null;

    /// <summary>The version that the options name by number or time, or else the newest.</summary>
    /// <exception cref="DeltaException">There is no such table or version, or it cannot be read.</exception>
    internal static Snapshot Load(LakeLocation location, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        options?.Validate();
        var listing = List(location);
        var version = options?.AsOf is { } time ? TableHistory.VersionAt(location, time, cancellation) : options?.Version ?? listing.Newest;
        return version <= listing.Newest
            ? Replay(location, listing, version, cancellation)
            : throw new DeltaException(location, $"there is no version {version}; the newest is {listing.Newest}.");
    }

    /// <summary>The newest version, or null if the table is gone. While the log follows on, its folder is not listed.</summary>
    internal static Snapshot? Refresh(Snapshot known, CancellationToken cancellation) =>
        known.IsStillInLog() ? Advance(known, long.MaxValue) : TryLoad(known.Location, cancellation);

    /// <summary>Applies the commits after <paramref name="known"/>, as far as there are any.</summary>
    internal static Snapshot Advance(Snapshot known, long upTo)
    {
        var (log, state, version, origin) = (new DeltaLog(known.Location), default(LogReplay), known.Version, known.Origin);
        for (; version < upTo && log.FindCommit(version + 1) is { } commit; version++)
            (state ??= LogReplay.From(known)).Apply(log.Stream(origin = commit));
        return state?.ToSnapshot(version, origin) ?? known;
    }

    internal static LogListing List(LakeLocation location) => new DeltaLog(location).List() is { Newest: >= 0 } listing
        ? listing
        : throw new DeltaException(location, "there is no Delta table here.");

    /// <summary>Starts at the newest checkpoint that can be read: a damaged one only costs time while the log before it is there.</summary>
    private static Snapshot Replay(LakeLocation location, LogListing listing, long version, CancellationToken cancellation)
    {
        var (log, commits) = (new DeltaLog(location), listing.Commits.ToDictionary(commit => commit.Version, commit => commit.File));
        var (state, next, damage) = (new LogReplay(location), 0L, default(StudioException));
        var origin = default(LakeFile);
        foreach (var checkpoint in listing.Checkpoints.Where(checkpoint => checkpoint.Version <= version).Reverse())
        {
            try
            {
                (state, next) =
                    (new LogReplay(location).Apply(CheckpointReader.Read(location, checkpoint, cancellation)), checkpoint.Version + 1);
                origin = commits.GetValueOrDefault(checkpoint.Version) ?? checkpoint.Parts[0];
                break;
            }
            catch (StudioException error) when (error is not LakeException { Fault: not LakeFault.NotFound })
            {
                damage ??= error;
            }
        }

        for (; next <= version; next++)
        {
            cancellation.ThrowIfCancellationRequested();

            // A listing made while others commit can miss a version and still show a later one.
            origin = commits.GetValueOrDefault(next) ?? log.FindCommit(next) ?? throw Missing();
            state.Apply(log.Stream(origin));
        }

        return state.ToSnapshot(version, origin);

        DeltaException Missing() => (damage, listing.Checkpoints.FirstOrDefault(checkpoint => checkpoint.Version > version)) switch
        {
            (not null, _) => new(location, $"a checkpoint cannot be read, and the commits before it are gone. {damage.Message}", damage),
            (_, { } later) =>
                new(location, $"version {version} has been cleaned from the log; the next that can be read is {later.Version}."),
            _ => new(location, $"version {next} is missing from the log."),
        };
    }
}
