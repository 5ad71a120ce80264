using System.Collections.Concurrent;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited;

/// <summary>Profiles every row of a file. It poses as a dataset without columns, so that the ordinary scan runs it in parallel.</summary>
internal sealed class ProfileScan(DelimitedFile file) : Dataset, IScanConsumer
{
    private readonly ValueProfile[] _total = ColumnTyping.NewProfiles(file.Schema.Count);
    private readonly ConcurrentDictionary<Slice, ValueProfile[]> _running = new();

    public override string Name => file.Name;

    public override string Format => file.Format;

    public override Schema Schema => Schema.Empty;

    public override long Bytes => file.Bytes;

    public static ValueProfile[] Run(DelimitedFile file, ScanOptions options)
    {
        var scan = new ProfileScan(file);
        return DatasetScan.Pass(scan, scan, options)._total;
    }

    public ISliceConsumer BeginSlice(Slice slice) => new Merger(_running[slice] = ColumnTyping.NewProfiles(_total.Length), _total);

    public void Dispose() => _running.Clear();

    internal override IEnumerable<Slice> Plan(long sliceBytes) => file.Plan(sliceBytes);

    internal override SliceReader Read(Slice slice, ReadContext context) =>
        new Reader(file, slice, context, _running.TryRemove(slice, out var profiles) ? profiles : throw new InvalidOperationException("The slice was not begun."));

    private sealed class Merger(ValueProfile[] own, ValueProfile[] total) : ISliceConsumer
    {
        public void Take(ColumnBatch batch)
        {
        }

        public void Accept(long linesBefore)
        {
            for (var i = 0; i < total.Length; i++)
                total[i].Include(own[i]);
        }

        public void Dispose()
        {
        }
    }

    private sealed class Reader(DelimitedFile file, Slice slice, ReadContext context, ValueProfile[] profiles) : SliceReader
    {
        private readonly RowReader _rows = file.OpenRows(slice, context with { Report = _ => context.Cancellation.ThrowIfCancellationRequested() });
        private SliceEnd? _end;

        public override long BytesRead => file.TextPlan.Content.StoredPosition(_rows.Cursor.Window.Source) - slice.Start;

        public override SliceEnd? End => _end;

        public override ColumnBatch? Next()
        {
            var count = 0;
            for (; _end is null && count < context.BatchRows; count++)
            {
                if (_rows.Next())
                    ColumnTyping.Observe(_rows, profiles);
                else
                    _end = new SliceEnd(_rows.Cursor.Window.Offset, _rows.Cursor.NextLine - 1, _rows.HasTableEnded ? StopReason.EndOfTable : StopReason.EndOfSlice);
            }

            return count > 0 ? new ColumnBatch(Schema.Empty) : null;
        }

        public override void Dispose() => _rows.Dispose();
    }
}
