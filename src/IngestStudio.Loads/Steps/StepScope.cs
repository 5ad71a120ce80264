using System.Buffers;
using System.Text;
using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Steps;

/// <summary>Lets a step drop rows of one slice and account for them.</summary>
internal sealed class StepScope(string file, Slice slice, ReadContext context)
{
    private readonly List<Finding> _held = [];
    private readonly List<int> _dropped = [];
    private ColumnBatch? _kept;
    private long _rowsIn;
    private long _rowsOut;

    public string File => file;

    /// <inheritdoc cref="Dataset.Locate"/>
    public Func<Finding, Finding> Locate { get; init; } = finding => finding;

    public Slice Slice => slice;

    public ReadContext Context => context;

    /// <summary>The rows for which <paramref name="keeps"/> holds. It is asked once for each, in order.</summary>
    public ColumnBatch Where(ColumnBatch batch, Func<int, bool> keeps)
    {
        var rows = ArrayPool<int>.Shared.Rent(batch.RowCount);
        var count = 0;
        for (var row = 0; row < batch.RowCount; row++)
        {
            if (keeps(row))
                rows[count++] = row;
            else
                _dropped.Add(row);
        }

        if (count < batch.RowCount)
        {
            _kept ??= new ColumnBatch(batch.Schema) { Lines = batch.Lines is null ? null : new FixedVector<long>(DataType.Long) };
            VectorCopy.Pick(_kept, batch, rows.AsSpan(0, count));
            if (_kept.Lines is { } lines)
                VectorCopy.Gather(lines, batch.Lines!, rows.AsSpan(0, count));
            batch = _kept;
        }

        ArrayPool<int>.Shared.Return(rows);
        return batch;
    }

    /// <summary>As <see cref="Where"/>, counting the others as filtered.</summary>
    public ColumnBatch Filter(ColumnBatch batch, Func<int, bool> keeps, string reason)
    {
        var kept = Where(batch, keeps);
        if (batch.RowCount - kept.RowCount is > 0 and var rows)
        {
            var message = $"{rows:N0} {(rows == 1 ? "row" : "rows")} {reason}.";
            _held.Add(new Finding(FindingKind.Filtered, FindingEffect.Filtered, file, message) { Rows = rows });
        }

        return kept;
    }

    /// <summary>Reports a row that the caller drops. Its raw text is gone by now, so the row is kept as JSON.</summary>
    public void Reject(ColumnBatch batch, int row, int stage, string column, string message)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, ValueText.ReadableJson))
            ValueText.WriteRow(json, batch, row);
        _held.Add(Locate(new Finding(FindingKind.WrongType, FindingEffect.Rejected, file, message)
        {
            Line = batch.Lines?[row] ?? 0,
            RawText = Encoding.UTF8.GetString(buffer.WrittenSpan),
            Column = column,
            Stage = stage,
            RowsBefore = _rowsIn + row,
        }));
    }

    /// <summary>Only a preview places findings among the rows; a load must not hold them back.</summary>
    public void Pass(Finding finding)
    {
        if (context.ByteBudget is null)
            context.Report(finding);
        else
            _held.Add(finding);
    }

    /// <summary>Passes on the batch's findings, placed among the rows that are left.</summary>
    public void EndBatch(int rowsOut)
    {
        foreach (var finding in _held.OrderBy(finding => finding.RowsBefore))
        {
            var row = (int)Math.Max(0, finding.RowsBefore - _rowsIn);
            var place = _dropped.BinarySearch(row);
            if (place < 0 || finding.Effect != FindingEffect.Repaired)
                context.Report(finding with { RowsBefore = _rowsOut + row - (place < 0 ? ~place : place) });
        }

        (_rowsIn, _rowsOut) = (_rowsIn + rowsOut + _dropped.Count, _rowsOut + rowsOut);
        _held.Clear();
        _dropped.Clear();
    }
}
