using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <summary>One pass of a load over its source: hands the rows to the target, and accounts for all the others.</summary>
/// <param name="beginOutput">Null in a dry run.</param>
/// <param name="quarantine">Null if rejected rows are not kept.</param>
internal sealed class LoadPass(LoadDefinition definition, Func<ISliceOutput>? beginOutput, QuarantineWriter? quarantine)
    : IScanConsumer
{
    private readonly RowCounts _total = new();

    public RowCounts Total => _total;

    public LoadResult Result => new(_total.Loaded, _total.Rejected, _total.Filtered, -1)
    {
        LinesSkipped = _total.Skipped,
        BadRowExamples = [.. _total.BadRows.Select(RejectedRow.Of)],
        Warnings = [.. _total.Remarks.Select(finding => finding.ToString()), .. _total is { Corrupt: > 0, Loaded: > 0 }
            ? [$"{_total.Corrupt:N0} malformed rows were loaded, with their text in _corrupt_record."]
            : Array.Empty<string>()],
    };

    public ISliceConsumer BeginSlice(Slice slice) => new SliceTally(this, definition.OnBadRows, beginOutput?.Invoke(), quarantine);

    /// <summary>Counts a slice in, after those before it.</summary>
    public void Accept(RowCounts slice, IEnumerable<RejectedRow> rejects, long linesBefore)
    {
        _total.Add(slice, linesBefore);
        CheckBadRows(isFinal: false);
        foreach (var row in rejects)
            quarantine!.Write(row.Line > 0 ? row with { Line = row.Line + linesBefore } : row);
    }

    /// <exception cref="LoadException">There are more bad rows than the definition allows.</exception>
    public void CheckBadRows(bool isFinal, bool mayRejectAll = false)
    {
        var (bad, read) = (_total.Rejected + _total.Corrupt, _total.Loaded + _total.Rejected + _total.Filtered);
        var fault = bad > definition.MaxBadRows ? $"There are more than the {definition.MaxBadRows:N0} bad rows allowed"
            : isFinal && bad * 100.0 > read * definition.MaxBadPercent
                ? $"{bad:N0} of {read:N0} rows are bad, more than the {definition.MaxBadPercent}% allowed"

            // Surely the wrong file or the wrong options, and an overwrite would empty the table.
            : isFinal && !mayRejectAll && read > 0 && _total.Rejected == read
                ? $"No row could be loaded; all {read:N0} are malformed"
            : null;
        if (fault is not null)
        {
            throw new LoadException(
                $"{fault}, so nothing was committed. The first: {_total.BadRows[0]}", cause: new ReadException(_total.BadRows[0]));
        }
    }

    public void Dispose()
    {
    }

    private sealed class SliceTally(LoadPass pass, BadRowPolicy policy, ISliceOutput? output, QuarantineWriter? quarantine) : ISliceConsumer
    {
        private readonly RowCounts _counts = new();
        private readonly RejectSpool _rejects = new();

        public void Take(ColumnBatch batch)
        {
            output?.Write(batch);
            _counts.Loaded += batch.RowCount;
        }

        public void Report(Finding finding)
        {
            if (finding.Effect == FindingEffect.Rejected && policy == BadRowPolicy.Fail)
                throw new ReadException(finding);
            _counts.Add(finding);
            if (finding.Effect == FindingEffect.Rejected && quarantine is not null)
                _rejects.Add(RejectedRow.Of(finding));
        }

        public void Finish() => output?.Finish();

        public void Accept(long linesBefore)
        {
            output?.Accept();
            pass.Accept(_counts, _rejects.Replay(), linesBefore);
        }

        public void Dispose()
        {
            output?.Dispose();
            _rejects.Dispose();
        }
    }
}
