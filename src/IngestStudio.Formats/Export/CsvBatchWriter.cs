using CsvHelper;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Export;

/// <summary>Writes batches as UTF-8 RFC 4180. A null is an empty field, and empty text is <c>""</c>.</summary>
internal sealed class CsvBatchWriter : IDisposable
{
    private readonly CsvWriter _csv;

    public CsvBatchWriter(Stream stream, Schema schema, bool hasHeader = true)
    {
        _csv = CsvWriter.Create(stream, leaveOpen: true);
        if (hasHeader && schema.Count > 0)
            _csv.WriteRecord([.. schema.Select(column => column.Name)]);
    }

    public void Write(ColumnBatch batch)
    {
        for (var row = 0; row < batch.RowCount && batch.Vectors.Length > 0; row++)
        {
            foreach (var vector in batch.Vectors)
            {
                var text = ValueText.Format(vector, row);
                _csv.WriteField(text, text is "" ? CsvQuoting.Always : CsvQuoting.WhenNeeded);
            }

            _csv.EndRecord();
        }
    }

    public void Dispose() => _csv.Dispose();
}
