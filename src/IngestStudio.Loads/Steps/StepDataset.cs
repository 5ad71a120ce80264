using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Steps;

/// <summary>What a step does to each batch of one slice. The result is valid until the next call.</summary>
/// <param name="Resource">Disposed when the slice ends.</param>
internal sealed record BatchStep(Func<ColumnBatch, ColumnBatch> Apply, IDisposable? Resource = null);

/// <summary>A dataset with one step applied.</summary>
internal class StepDataset(Dataset source, Schema schema, Func<StepScope, BatchStep> open) : WrappedDataset(source, schema)
{
    internal override SliceReader Read(Slice slice, ReadContext context) =>
        new Reader(Source, open, new StepScope(Source.PartOf(slice).Name, slice, context) { Locate = Source.PartOf(slice).Locate });

    private sealed class Reader : SliceReader
    {
        private readonly StepScope _scope;
        private readonly BatchStep _step;
        private readonly SliceReader _source;

        public Reader(Dataset source, Func<StepScope, BatchStep> open, StepScope scope)
        {
            (_scope, _step) = (scope, open(scope));
            try
            {
                _source = source.Read(scope.Slice, scope.Context with { Report = scope.Pass });
            }
            catch
            {
                _step.Resource?.Dispose();
                throw;
            }
        }

        public override long BytesRead => _source.BytesRead;

        public override SliceEnd? End => _source.End;

        public override ColumnBatch? Next()
        {
            var batch = _source.Next() is { } rows ? _step.Apply(rows) : null;
            _scope.EndBatch(batch?.RowCount ?? 0);
            return batch;
        }

        public override void Dispose()
        {
            _source.Dispose();
            _step.Resource?.Dispose();
        }
    }
}
