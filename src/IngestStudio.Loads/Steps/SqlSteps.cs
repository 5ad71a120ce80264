using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Query;

namespace IngestStudio.Loads.Steps;

/// <summary>The steps that hold an expression. Only the columns that it names go to DuckDB, and only its value comes back.</summary>
internal static class SqlSteps
{
    public static Dataset Filter(Dataset source, string expression, int step)
    {
        if (TypeOf(source.Schema, expression, step) is var type && type != DataType.Boolean)
            throw new StepException(step, $"a filter must be true or false, but this gives {type}.");
        return new StepDataset(source, source.Schema, scope =>
        {
            var evaluator = new Evaluator(source.Schema, expression, step, scope);
            return new BatchStep(batch =>
            {
                var truth = (FixedVector<long>)evaluator.Evaluate(batch);
                return scope.Filter(batch, row => !truth.IsNull(row) && truth[row] != 0, $"left out by the filter in step {step + 1}");
            }, evaluator);
        });
    }

    public static Dataset Derive(Dataset source, string name, string expression, int step)
    {
        var place = source.Schema.IndexOf(name) is >= 0 and var known ? known : source.Schema.Count;
        var schema = new Schema(
            [.. source.Schema.Take(place), new Column(name, TypeOf(source.Schema, expression, step)), .. source.Schema.Skip(place + 1)]);
        return new StepDataset(source, schema, scope =>
        {
            var evaluator = new Evaluator(source.Schema, expression, step, scope);
            return new BatchStep(Derive, evaluator);

            ColumnBatch Derive(ColumnBatch batch)
            {
                ColumnVector[] vectors = [.. batch.Vectors.Take(place), evaluator.Evaluate(batch), .. batch.Vectors.Skip(place + 1)];
                return new ColumnBatch(schema, vectors, batch.RowCount) { Lines = batch.Lines };
            }
        });
    }

    private static string Select(string expression) => $"SELECT (\n{expression}\n) AS value FROM {BatchQuery.Input}";

    private static DataType TypeOf(Schema input, string expression, int step)
    {
        try
        {
            // A sum or a window would see one batch at a time. SQL forbids both in WHERE, so planning it there refuses them.
            using var query = new BatchQuery(input, $"{Select(expression)} WHERE (\n{expression}\n) IS NULL");
            return query.Schema is [var only] ? only.Type : throw new StepException(step, "the expression must give one value.");
        }
        catch (QueryException error)
        {
            throw new StepException(step, error.Reason
                .Replace("WHERE clause", "An expression about one row", StringComparison.Ordinal)
                .Replace("in FROM clause!", "among the columns at this step.", StringComparison.Ordinal));
        }
    }

    private sealed class Evaluator(Schema input, string expression, int step, StepScope scope) : IDisposable
    {
        private readonly BatchQuery _query = new(input, Select(expression), scope.Context.Cancellation);
        private ColumnBatch? _values;

        public ColumnVector Evaluate(ColumnBatch batch)
        {
            (_values ??= new ColumnBatch(_query.Schema)).Truncate(0);
            try
            {
                foreach (var part in _query.Run(batch))
                    VectorCopy.Append(_values, part);
            }
            catch (QueryException error)
            {
                throw new StepException(
                    step, $"it failed on a row of {scope.File}: {error.Reason} TRY(…) around the expression gives null instead.");
            }

            return _values.RowCount == batch.RowCount
                ? _values.Vectors[0]
                : throw new StepException(step, "the expression must give one value per row.");
        }

        public void Dispose() => _query.Dispose();
    }
}
