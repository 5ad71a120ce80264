using System.Runtime.CompilerServices;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited;

/// <summary>Turns the rows of a slice into typed batches.</summary>
internal sealed class DelimitedSliceReader : SliceReader
{
    private const int RowsBetweenChecks = 1024;
    private const int RejectsPerBatch = 20_000;

    private readonly DelimitedFile _file;
    private readonly Slice _slice;
    private readonly ReadContext _context;
    private readonly RowReader _rows;
    private readonly ColumnBatch _batch;
    private readonly CellParser[] _parsers;
    private readonly int[] _watched;
    private readonly bool _isPreview;
    private long _rowsGiven;
    private long _rejected;
    private long _rejectedBefore;
    private SliceEnd? _end;

    public DelimitedSliceReader(DelimitedFile file, Slice slice, ReadContext context)
    {
        (_file, _slice, _context, _isPreview) = (file, slice, context, context.ByteBudget is not null);
        _batch = new ColumnBatch(file.Schema) { Lines = new FixedVector<long>(DataType.Long) };

        // A preview does not go back to widen a type: a column that had no values yet shows them as text.
        _parsers = [.. file.ColumnReadings.Select((reading, i) =>
            new CellParser(_isPreview && reading.Doubt == Doubt.NoValues
                ? reading with { Doubt = Doubt.None }
                : reading, _batch.Vectors[i]))];
        _watched = [.. Enumerable.Range(0, context.ReportsOddValues ? _parsers.Length : 0).Where(i => !file.ColumnReadings[i].IsDeclared
            && file.Profiles[i].Possible == Readings.None && file.TextPlan.Layout.Forms[i] is CellForm.Number or CellForm.Date)];
        _rows = file.OpenRows(slice, context with { Report = Report }, () => ShouldStop() || IsFullOfRejects);
    }

    public override long BytesRead => _file.TextPlan.Content.StoredPosition(_rows.Cursor.Window.Source) - _slice.Start;

    public override SliceEnd? End => _end;

    /// <summary>A batch also ends after many bad rows, for consumers that hold them and for the sake of progress.</summary>
    private bool IsFullOfRejects => !_isPreview && _rejected - _rejectedBefore >= RejectsPerBatch;

    public override ColumnBatch? Next()
    {
        _rowsGiven += _batch.RowCount;
        _batch.Truncate(0);
        (var checkAt, _rejectedBefore) = (0, _rejected);
        while (_end is null && _batch.RowCount < _context.BatchRows && !IsFullOfRejects)
        {
            if (_batch.RowCount >= checkAt || _rows.Cursor.Extent.Length > 1 << 16)
            {
                checkAt = _batch.RowCount + (_isPreview ? 1 : RowsBetweenChecks);
                if (_batch.RowCount > 0 && _batch.ByteSize > _context.BatchBytes)
                    break;
                if (ShouldStop())
                    return Stop(StopReason.BudgetSpent);
            }

            if (!_rows.Next())
            {
                return IsFullOfRejects && !_rows.HasTableEnded ? _batch : Stop(_rows.HasTableEnded ? StopReason.EndOfTable
                    : _rows.Cursor.WasCutOff || (ShouldStop() && !IsAtEndOfFile()) ? StopReason.BudgetSpent : StopReason.EndOfSlice);
            }

            if (AppendRow() is >= 0 and var misfit && !Reject(misfit))
                return Stop(StopReason.BudgetSpent);
        }

        return _batch.RowCount > 0 || _end is null ? _batch : null;
    }

    public override void Dispose() => _rows.Dispose();

    /// <summary>
    /// Gives the column that does not fit, or -1. Optimised at once: a command would spend a fifth of its run in slower tiers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AppendRow()
    {
        var (cursor, parsers) = (_rows.Cursor, _parsers);
        for (var i = 0; i < parsers.Length; i++)
        {
            var cell = cursor[i];
            if (!parsers[i].TryAppend(cell, cell.IsEmpty && !_file.TextPlan.Layout.QuotesEverything && cursor.IsQuoted(i))
                && !(_rows.Repair is not null && parsers[i].TryAppend(ColumnTyping.WithoutStrayQuote(_rows, i), isQuoted: false)))
            {
                _batch.Truncate(_batch.RowCount);
                return i;
            }
        }

        if (_rows.Repair is { } repair)
            Report(repair);
        foreach (var column in _watched)
            ReportIfOutOfPlace(column);
        _batch.Lines!.Append(_rows.Line);
        _batch.RowCount++;
        return -1;
    }

    private void ReportIfOutOfPlace(int column)
    {
        var form = _file.TextPlan.Layout.Forms[column]!;
        if (!CellForm.IsOutOfPlace(_rows.Cursor[column], form))
            return;
        var name = _file.Schema[column].Name;
        var message = $"{CellText.Quote(_rows.Cursor[column])} is not a {form}, so column {CellText.Quote(name)} is read as text.";
        Report(_rows.Describe(FindingKind.WrongType, FindingEffect.Noted, message) with { Column = name });
    }

    /// <summary>False when a preview has come to a value that only a whole read could find a type for.</summary>
    private bool Reject(int column)
    {
        var name = _file.Schema[column].Name;
        var message = $"Column {CellText.Quote(name)} {_parsers[column].Explain(_rows.Cursor[column])}";
        if (!_file.ColumnReadings[column].IsDeclared)
            return _isPreview ? false : throw new OutgrownException($"{_file.Name}: {message}");
        Report(_rows.Describe(FindingKind.WrongType, FindingEffect.Rejected, message) with { Column = name });
        return !ShouldStop();
    }

    private void Report(Finding finding)
    {
        _rejected += finding.Effect == FindingEffect.Rejected ? 1 : 0;
        _context.Report(finding with { RowsBefore = _rowsGiven + _batch.RowCount });
    }

    private bool ShouldStop()
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        return _isPreview && (_rejected >= _context.BatchRows || _rows.Cursor.Window.Offset - _slice.Start > _context.ByteBudget);
    }

    private bool IsAtEndOfFile() => _rows.Cursor.Window.IsFinal && _rows.Cursor.Rest.IsEmpty;

    private ColumnBatch? Stop(StopReason reason)
    {
        _end = new SliceEnd(_rows.Cursor.Window.Offset, _rows.Cursor.NextLine - 1, reason);
        return _batch.RowCount > 0 ? _batch : null;
    }
}
