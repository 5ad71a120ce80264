using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>One pass of a load over its source. Disposing it deletes all it wrote, unless it was told to keep that.</summary>
internal sealed class LoadPass(TableFit fit, LakeLocation table, BadRowPolicy policy, Guid runId) : IScanConsumer
{
    private const int MostWarnings = 20;

    private readonly List<AddFile> _files = [];
    private readonly List<string> _warnings = [];
    private readonly QuarantineWriter _quarantine = new(table.Combine(Quarantine.PathOf(runId)));
    private bool _isKept;

    public TableFit Fit => fit;

    public IReadOnlyList<AddFile> Files => _files;

    public IReadOnlyList<string> Warnings => _warnings;

    public long RowsLoaded { get; private set; }

    public long RowsRejected { get; private set; }

    public long LinesSkipped { get; private set; }

    public Finding? FirstRejected { get; private set; }

    public ISliceConsumer BeginSlice(Slice slice) => new SliceWriter(this, table, policy);

    /// <summary>Before the commit, so that no table version lacks its rejected rows.</summary>
    public bool PublishRejects() => _quarantine.Publish();

    /// <summary>Takes these files in place of those that the pass wrote.</summary>
    public void Replace(IReadOnlyList<AddFile> files)
    {
        DataFileWriter.Delete(table, _files.Except(files));
        _files.Clear();
        _files.AddRange(files);
    }

    public void Keep() => _isKept = true;

    public void Dispose()
    {
        _quarantine.Dispose();
        if (_isKept)
            return;
        _quarantine.Withdraw();
        DataFileWriter.Delete(table, _files);
    }

    private sealed class SliceWriter(LoadPass pass, LakeLocation table, BadRowPolicy policy) : ISliceConsumer
    {
        private readonly DataFileWriter _writer = new(table, pass.Fit.FileSchema, pass.Fit.Transaction.PartitionColumns);
        private readonly BatchProjector _projector = new(pass.Fit.FileSchema, pass.Fit.Sources);
        private readonly Schema _storable = DeltaSchema.Storable(pass.Fit.Source.Schema);
        private readonly RejectSpool _rejects = new();
        private IReadOnlyList<AddFile> _files = [];
        private Finding? _firstRejected;
        private Finding? _secondTable;
        private long _rows;
        private long _rejected;
        private long _skipped;

        public void Take(ColumnBatch batch)
        {
            // Renaming alone needs no copy: the writer takes columns by position.
            var schema = pass.Fit.FileSchema;
            _writer.Write(_storable.Equals(schema) ? new ColumnBatch(schema, batch.Vectors, batch.RowCount) : _projector.Project(batch));
            _rows += batch.RowCount;
        }

        public void Report(Finding finding)
        {
            _skipped += finding.Effect == FindingEffect.Skipped ? 1 : 0;
            _secondTable ??= finding.Kind == FindingKind.SecondTable ? finding : null;
            if (finding.Effect != FindingEffect.Rejected)
                return;
            if (policy == BadRowPolicy.Fail)
                throw new ReadException(finding);
            _rejected++;
            _firstRejected ??= finding;
            if (policy == BadRowPolicy.Quarantine)
            {
                _rejects.Add(new RejectedRow(
                    finding.File, finding.Line, finding.ByteOffset, finding.KindName, finding.Message, finding.RawText ?? ""));
            }
        }

        public void Finish() => _files = _writer.Finish();

        public void Accept(long linesBefore)
        {
            pass._files.AddRange(_files);
            _files = [];
            pass.RowsLoaded += _rows;
            pass.RowsRejected += _rejected;
            pass.LinesSkipped += _skipped;
            pass.FirstRejected ??= _firstRejected?.After(linesBefore);
            if (_secondTable is not null && pass._warnings.Count < MostWarnings)
                pass._warnings.Add(_secondTable.After(linesBefore).ToString());
            foreach (var row in _rejects.Replay())
                pass._quarantine.Write(row.Line > 0 ? row with { Line = row.Line + linesBefore } : row);
        }

        public void Dispose()
        {
            _writer.Dispose();
            _rejects.Dispose();
            DataFileWriter.Delete(table, _files);
        }
    }
}
