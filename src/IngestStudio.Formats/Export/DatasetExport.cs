using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Export;

internal enum ExportFormat
{
    Csv,

    /// <summary>CSV with a byte order mark, in which text that would run as a formula gets a leading apostrophe.</summary>
    Spreadsheet,

    /// <summary>One array of objects.</summary>
    Json,
    JsonLines,
    Parquet,
}

/// <summary>Writes all rows of a dataset, in order, to a stream that need not seek.</summary>
internal static class DatasetExport
{
    /// <summary>Gives the number of rows. Malformed rows go to <paramref name="context"/>.</summary>
    /// <exception cref="OutgrownException">Where the output cannot be started again, settle the dataset first.</exception>
    public static long Write(
        Dataset dataset, ExportFormat format, Stream output, ReadContext context, ScanMeter meter, bool hasHeader = true)
    {
        if (format is ExportFormat.Json or ExportFormat.JsonLines)
            return WriteJson(dataset, format == ExportFormat.Json, output, context, meter);
        if (format != ExportFormat.Parquet)
        {
            using var csv = new CsvBatchWriter(output, dataset.Schema, hasHeader, forSpreadsheet: format == ExportFormat.Spreadsheet);
            return DatasetScan.InOrder(dataset, context, meter, csv.Write);
        }

        if (dataset.Schema.Count == 0)
            throw ReadException.Unreadable(dataset.Name, "It has no columns, which Parquet cannot store.");
        var parquet = new ParquetFileWriter(output, dataset.Schema);
        var rows = DatasetScan.InOrder(dataset, context, meter, parquet.Write);
        parquet.Finish();
        return rows;
    }

    private static long WriteJson(Dataset dataset, bool asArray, Stream output, ReadContext context, ScanMeter meter)
    {
        var buffer = new System.Buffers.ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer, ValueText.ReadableJson);
        var buffered = new BufferedStream(output, 1 << 16);
        var isFirst = true;
        buffered.Write(asArray ? "["u8 : []);
        var rows = DatasetScan.InOrder(dataset, context, meter, batch =>
        {
            for (var row = 0; row < batch.RowCount; row++, isFirst = false)
            {
                ValueText.WriteRow(json, batch, row);
                json.Flush();
                buffered.Write(!asArray ? [] : isFirst ? "\n"u8 : ",\n"u8);
                buffered.Write(buffer.WrittenSpan);
                buffered.Write(asArray ? [] : "\n"u8);
                buffer.ResetWrittenCount();
                json.Reset();
            }
        });
        buffered.Write(asArray ? "\n]\n"u8 : []);
        buffered.Flush();
        return rows;
    }
}
