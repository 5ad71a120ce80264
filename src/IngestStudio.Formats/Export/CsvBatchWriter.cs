using CsvHelper;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Export;

/// <summary>Writes batches as UTF-8 RFC 4180. A null is an empty field, and empty text is <c>""</c>.</summary>
internal sealed class CsvBatchWriter : IDisposable
{
    private readonly CsvWriter _csv;
    private readonly bool _forSpreadsheet;

    public CsvBatchWriter(Stream stream, Schema schema, bool hasHeader, bool forSpreadsheet)
    {
        (_csv, _forSpreadsheet) =
            (CsvWriter.Create(stream, new CsvWriterOptions { WriteByteOrderMark = forSpreadsheet }, leaveOpen: true), forSpreadsheet);
        if (hasHeader && schema.Count > 0)
            _csv.WriteRecord([.. schema.Select(column => Inert(column.Name))]);
    }

    public void Write(ColumnBatch batch)
    {
        for (var row = 0; row < batch.RowCount && batch.Vectors.Length > 0; row++)
        {
            foreach (var vector in batch.Vectors)
            {
                // Only text can be a formula; a negative number must stay a number.
                var text = ValueText.Format(vector, row);
                _csv.WriteField(text is not null && vector.Type == DataType.Text ? Inert(text) : text, text is ""
                    ? CsvQuoting.Always : CsvQuoting.WhenNeeded);
            }

            _csv.EndRecord();
        }
    }

    public void Dispose() => _csv.Dispose();

    private string Inert(string text) =>
        _forSpreadsheet && (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..]) ? $"'{text}" : text;
}
