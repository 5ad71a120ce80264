using System.Collections.Concurrent;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Reading;

/// <summary>Looks at the rows of a slice without making columns of them.</summary>
internal abstract class SurveyReader : SliceReader
{
    private const int RowsBetweenProgress = 1 << 14;

    public sealed override ColumnBatch? Next()
    {
        var count = 0;
        while (End is null && count < RowsBetweenProgress && ObserveNext())
            count++;
        return count > 0 ? new ColumnBatch(Schema.Empty) : null;
    }

    /// <summary>False, with <see cref="SliceReader.End"/> set, at the end.</summary>
    protected abstract bool ObserveNext();
}

/// <summary>
/// Gathers something about every row of a text file, such as what types its values allow, with the ordinary parallel scan.
/// </summary>
internal static class SurveyScan
{
    /// <param name="accept">Takes what each valid slice gathered, in order.</param>
    public static void Run<T>(
        Dataset file, Func<T> create, Func<Slice, ReadContext, T, SurveyReader> open, Action<T> accept, ScanOptions options)
    {
        var survey = new Survey<T>(file, create, open, accept);
        DatasetScan.Pass(survey, survey, options);
    }

    /// <summary>Poses as a dataset without columns, and as its consumer.</summary>
    private sealed class Survey<T>(Dataset file, Func<T> create, Func<Slice, ReadContext, T, SurveyReader> open, Action<T> accept)
        : Dataset, IScanConsumer
    {
        private readonly ConcurrentDictionary<Slice, T> _begun = new();

        internal override string Name => file.Name;

        internal override string Format => file.Format;

        internal override Schema Schema => Schema.Empty;

        internal override long Bytes => file.Bytes;

        public ISliceConsumer BeginSlice(Slice slice) => new Gathered<T>(_begun[slice] = create(), accept);

        public void Dispose() => _begun.Clear();

        internal override IEnumerable<Slice> Plan(long sliceBytes) => file.Plan(sliceBytes);

        internal override SliceReader Read(Slice slice, ReadContext context) => _begun.TryRemove(slice, out var gathered)
            ? open(slice, context with { Report = _ => context.Cancellation.ThrowIfCancellationRequested() }, gathered)
            : throw new InvalidOperationException("The slice was not begun.");
    }

    private sealed class Gathered<T>(T gathered, Action<T> accept) : ISliceConsumer
    {
        public void Take(ColumnBatch batch)
        {
        }

        public void Accept(long linesBefore) => accept(gathered);

        public void Dispose()
        {
        }
    }
}
