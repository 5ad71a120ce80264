using System.Data.Common;

namespace IngestStudio.Databases.Reading;

/// <summary>The rows of a selection as they arrive, on a connection of their own.</summary>
internal sealed class RowStream : IDisposable
{
    private readonly Session _session;
    private readonly DbDataReader _rows;
    private readonly int? _limit;
    private readonly Func<bool> _read;
    private bool _hasEnded;

    public RowStream(Database database, Selection selection, int? limit, CancellationToken cancellation)
    {
        (_session, _limit, _read) = (database.Connect(selection.Table, cancellation), limit, Fetch);
        try
        {
            database.Dialect.BeginReading(_session, limit);
            _rows = _session.Stream(database.Dialect.Select(selection, limit), selection.Above?.Value);
            Columns = _session.Guard(() => _rows.GetColumnSchema().Select(database.Dialect.Map).ToArray());
            Values = new object?[Columns.Count];
        }
        catch
        {
            _session.Dispose();
            throw;
        }
    }

    public IReadOnlyList<SourceColumn> Columns { get; }

    /// <summary>The current row.</summary>
    public object?[] Values { get; }

    public long Count { get; private set; }

    public bool IsAtLimit => Count == _limit;

    public bool Read() => !_hasEnded && !IsAtLimit && _session.Guard(_read);

    public void Dispose()
    {
        // A driver reads a result to its end before it closes.
        if (!_hasEnded && !(IsAtLimit && !HasMore()))
            _session.Interrupt();
        Session.Quietly(_rows.Dispose);
        _session.Dispose();
    }

    private bool HasMore()
    {
        var more = false;
        Session.Quietly(() => more = _rows.Read());
        return more;
    }

    private bool Fetch()
    {
        if (!_rows.Read())
        {
            // An error after the last row must not pass for the end.
            _rows.NextResult();
            _hasEnded = true;
            return false;
        }

        for (var i = 0; i < Values.Length; i++)
            Values[i] = _rows.IsDBNull(i) ? null : Columns[i].Fetch(_rows, i);
        Count++;
        return true;
    }
}
