using System.Collections.Concurrent;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Query.TSql;

/// <summary>Fails at the first rejected row beyond a limit, which holds for all files together.</summary>
/// <param name="limit">Names the option that states it.</param>
/// <param name="keep">Takes each rejected row once, on any thread.</param>
internal sealed class ToleratedRows(Dataset files, long most, string limit, Action<Finding>? keep) : Dataset
{
    // By place, since a query may read the files more than once.
    private readonly ConcurrentDictionary<(string File, long Line, long Offset), bool> _rejected = [];
    private long _count;

    /// <summary>A further limit.</summary>
    public ToleratedShare? Share { get; init; }

    internal override string Name => files.Name;

    internal override string Format => files.Format;

    internal override Schema Schema => files.Schema;

    internal override long Bytes => files.Bytes;

    internal override IEnumerable<Slice> Plan(long sliceBytes) => files.Plan(sliceBytes);

    internal override SliceReader Read(Slice slice, ReadContext context) => Watched(files.Read, slice, context);

    internal override Func<Slice, ReadContext, SliceReader>? Projecting(IReadOnlyList<int> columns) =>
        files.Projecting(columns) is { } read ? (slice, context) => Watched(read, slice, context) : null;

    private SliceReader Watched(Func<Slice, ReadContext, SliceReader> read, Slice slice, ReadContext context) =>
        Share is null ? read(slice, Counting(context)) : Share.Watch(watching => read(slice, watching), Counting(context));

    private ReadContext Counting(ReadContext context) => context with
    {
        Report = finding =>
        {
            if (finding.Effect == FindingEffect.Rejected && _rejected.TryAdd((finding.File, finding.Line, finding.ByteOffset), true))
            {
                keep?.Invoke(finding);
                if (Interlocked.Increment(ref _count) > most)
                {
                    var excess = most == 0 ? "" : $" That is more bad rows than {limit} = {most} allows.";
                    throw new ReadException(finding with { Message = finding.Message + excess, Effect = FindingEffect.Fatal });
                }
            }
            context.Report(finding);
        },
    };
}
