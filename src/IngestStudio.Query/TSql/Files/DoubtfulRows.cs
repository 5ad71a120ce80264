using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Query.TSql;

/// <summary>
/// The rows of a batch with a field that only T-SQL's own conversion can judge, such as <c>31/12/2025</c>. It is tried here, where
/// their file and line are still known. Files of plain numbers and ISO dates have no such rows, and pay nothing.
/// </summary>
/// <param name="columns">What the batches' text columns will become.</param>
internal sealed class DoubtfulRows(Schema schema, IReadOnlyList<StatedColumn> columns) : IDisposable
{
    private readonly Dictionary<int, Finding> _places = [];
    private readonly ColumnBatch _kept = new(schema);
    private BatchQuery? _faults;

    public void Add(int row, Finding place) => _places[row] = place;

    /// <summary>The batch without the rows that do not convert, which go to <paramref name="reject"/>.</summary>
    public ColumnBatch Settle(ColumnBatch batch, Action<Finding> reject)
    {
        if (_places.Count == 0)
            return batch;
        var (sound, row) = (new List<int>(), 0);
        foreach (var part in (_faults ??= new BatchQuery(schema, FirstFault())).Run(batch))
        {
            var faults = (FixedVector<long>)part.Vectors[0];
            for (var i = 0; i < part.RowCount; i++, row++)
            {
                if (!faults.IsNull(i) && (int)faults[i] is var column && _places.TryGetValue(row, out var place))
                    reject(place with { Message = StatedColumns.Misfit(batch.GetText(row, column)!, columns[column]) });
                else
                    sound.Add(row);
            }
        }

        _places.Clear();
        return sound.Count == batch.RowCount ? batch : VectorCopy.Pick(_kept, batch, [.. sound]);
    }

    public void Dispose() => _faults?.Dispose();

    private string FirstFault()
    {
        var tests = columns.Index().Where(column => column.Item.Type is { IsText: false, IsInteger: false }).Select(column =>
            $"WHEN c{column.Index} IS NOT NULL AND {Conversions.TryAssign(new($"c{column.Index}", SqlType.Text), column.Item.Type).Sql} "
            + $"IS NULL THEN {column.Index}");
        return $"SELECT CASE {string.Join(' ', tests)} END FROM {BatchQuery.Input} AS fields({Template.Columns(columns.Count)})";
    }
}
