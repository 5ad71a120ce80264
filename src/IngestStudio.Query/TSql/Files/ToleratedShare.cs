using System.Globalization;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Query.TSql;

/// <summary>Fails when too many of the rows read so far, in all files together, were rejected. It judges after each batch.</summary>
/// <param name="sample">The fewest rows to judge by.</param>
internal sealed class ToleratedShare(double percent, long sample)
{
    private readonly Lock _counting = new();
    private (long Read, long Rejected) _rows;
    private Finding? _last;

    public SliceReader Watch(Func<ReadContext, SliceReader> open, ReadContext context) => new Reader(this, open, context);

    private void Add(long kept, long rejected, Finding? last)
    {
        lock (_counting)
        {
            _rows = (_rows.Read + kept + rejected, _rows.Rejected + rejected);
            _last = last ?? _last;
            if (_last is not null && _rows.Read >= sample && 100.0 * _rows.Rejected > percent * _rows.Read)
            {
                var excess = string.Create(
                    CultureInfo.InvariantCulture, $" {_rows.Rejected:N0} of {_rows.Read:N0} rows are bad: REJECT_VALUE allows {percent}%.");
                throw new ReadException(_last with { Message = _last.Message + excess, Effect = FindingEffect.Fatal });
            }
        }
    }

    private sealed class Reader : SliceReader
    {
        private readonly ToleratedShare _share;
        private readonly SliceReader _source;
        private long _rejected;
        private Finding? _last;

        public Reader(ToleratedShare share, Func<ReadContext, SliceReader> open, ReadContext context) => (_share, _source) = (share, open(
            context with
            {
                Report = finding =>
                {
                    if (finding.Effect == FindingEffect.Rejected)
                        (_rejected, _last) = (_rejected + 1, finding);
                    context.Report(finding);
                },
            }));

        public override long BytesRead => _source.BytesRead;

        public override SliceEnd? End => _source.End;

        public override ColumnBatch? Next()
        {
            var batch = _source.Next();
            _share.Add(batch?.RowCount ?? 0, _rejected, _last);
            (_rejected, _last) = (0, null);
            return batch;
        }

        public override void Dispose() => _source.Dispose();
    }
}
