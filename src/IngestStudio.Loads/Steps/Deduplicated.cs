using System.IO.Hashing;
using System.Runtime.InteropServices;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Steps;

/// <summary>Keeps the first row of each key. "First" needs an order, so the files are read one after another.</summary>
/// <param name="onDuplicate">Called in place of dropping a row.</param>
internal sealed class Deduplicated(Dataset source, int[] key, string reason, Action<ColumnBatch, int>? onDuplicate = null)
    : WrappedDataset(source, source.Schema)
{
    private readonly Lazy<(Slice? First, Slice? Last)> _ends =
        new(() => (source.Plan(long.MaxValue).FirstOrDefault(), source.Plan(long.MaxValue).LastOrDefault()));
    private KeySet? _seen;

    internal override bool IsSequential => true;

    internal override SliceReader Read(Slice slice, ReadContext context)
    {
        if (slice == _ends.Value.First)
            Interlocked.Exchange(ref _seen, new KeySet())?.Dispose();
        var (seen, rowKey) = (_seen ?? throw new InvalidOperationException("The slices must be read in order."), new RowKey(key));
        return new StepDataset(Source, Schema, scope => new BatchStep(
            batch => scope.Filter(batch, row => IsNew(batch, row), reason), slice == _ends.Value.Last ? seen : null)).Read(slice, context);

        bool IsNew(ColumnBatch batch, int row)
        {
            var isNew = seen.Add(XxHash128.HashToUInt128(MemoryMarshal.AsBytes(rowKey.Of(batch.Vectors, row))));
            if (!isNew)
                onDuplicate?.Invoke(batch, row);
            return isNew;
        }
    }
}
