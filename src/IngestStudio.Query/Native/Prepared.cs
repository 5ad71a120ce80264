using DuckDB.NET.Native;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Query.Native;

/// <summary>One statement that can be run again and again, and whose columns all have types of ours.</summary>
internal sealed class Prepared(Sandbox sandbox, string sql, int prefix) : IDisposable
{
    private nint _statement;
    private Duck.Result _result;
    private bool _needsCast;

    public Schema Schema { get; private set; } = Schema.Empty;

    public bool IsSelect => Duck.PreparedStatementType(_statement) == DuckDBStatementType.Select;

    /// <summary>Known once started.</summary>
    public Duck.ResultKind Kind => Duck.ResultReturnType(_result);

    /// <exception cref="DuckException">The statement is wrong.</exception>
    public static Prepared Of(Sandbox sandbox, string sql, CancellationToken cancellation)
    {
        var plain = new Prepared(sandbox, sql, 0).Prepare(cancellation);
        if (!plain._needsCast)
            return plain;
        using (plain)
        {
            if (!plain.IsSelect)
                throw new DuckException("Only a SELECT can return columns of this type. Cast them to VARCHAR.", null);

            // DuckDB itself spells the types that we lack, at any depth.
            var casts = plain.Schema.Select((column, i) => $"CAST(#{i + 1} AS {DuckTypes.Sql(column.Type)})");
            var head = $"SELECT {string.Join(", ", casts)} FROM (";
            var cast = new Prepared(sandbox, $"{head}{sql}\n)", head.Length).Prepare(cancellation);
            cast.Schema = plain.Schema;
            return cast;
        }
    }

    public void Start(CancellationToken cancellation)
    {
        Duck.DestroyResult(ref _result);
        var failed = Duck.PendingPreparedStreaming(_statement, out var pending) != 0;
        try
        {
            // Starting forgets an earlier interrupt, and DuckDB's threads are at work already.
            if (cancellation.IsCancellationRequested)
                Duck.Interrupt(sandbox.Connection);
            cancellation.ThrowIfCancellationRequested();
            if (failed)
                throw Failure(Duck.PendingError(pending));
            if (Duck.ExecutePending(pending, out _result) != 0)
                throw Failure(Duck.ResultError(ref _result));
        }
        finally
        {
            Duck.DestroyPending(ref pending);
        }
    }

    /// <summary>Appends rows until the batch has about this many, or this size. False once there are no more.</summary>
    public bool Fill(ColumnBatch batch, int rows, long bytes)
    {
        while (batch.RowCount < rows && batch.ByteSize < bytes)
        {
            var chunk = Duck.FetchChunk(_result);
            if (chunk == 0)
                return Duck.ResultError(ref _result) is not 0 and var error ? throw Failure(error) : false;
            try
            {
                var count = (int)Duck.DataChunkGetSize(chunk);
                for (var i = 0; i < batch.Vectors.Length; i++)
                    new VectorReader(Duck.DataChunkGetVector(chunk, i), batch.Vectors[i]).Append(0, count);
                batch.RowCount += count;
            }
            finally
            {
                Duck.DestroyDataChunk(ref chunk);
            }
        }

        return true;
    }

    public void Dispose()
    {
        Duck.DestroyResult(ref _result);
        Duck.DestroyPrepare(ref _statement);
    }

    private Prepared Prepare(CancellationToken cancellation)
    {
        var count = Duck.ExtractStatements(sandbox.Connection, sql, out var parts);
        try
        {
            if (count == 0)
                throw Failure(Duck.ExtractStatementsError(parts));

            // DuckDB turns a PIVOT into several statements, of which the last gives the rows.
            for (var i = 0; i < count; i++)
            {
                Dispose();
                if (Duck.PrepareExtractedStatement(sandbox.Connection, parts, i, out _statement) != 0)
                    throw Failure(Duck.PrepareError(_statement));
                if (i < count - 1)
                    Start(cancellation);
            }

            var columns = new Column[Duck.PreparedStatementColumnCount(_statement)];
            for (var i = 0; i < columns.Length; i++)
            {
                var type = DuckTypes.Take(Duck.PreparedStatementColumnLogicalType(_statement, i), ref _needsCast);
                columns[i] = new Column(Duck.TakeText(Duck.PreparedStatementColumnName(_statement, i)), type);
            }

            Schema = new Schema(columns.Zip(DuckTypes.DistinctNames(new Schema(columns)), (column, name) => column with { Name = name }));
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
        finally
        {
            Duck.DestroyExtracted(ref parts);
        }
    }

    private DuckException Failure(nint error) => DuckException.From(error, sql, prefix);
}
