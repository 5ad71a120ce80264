using System.Buffers;
using System.Text;
using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Streams;

/// <summary>One batch's late rows, in the table's <c>_late</c> folder. <see cref="Quarantine.Read"/> reads them.</summary>
internal sealed class LateRows(LakeLocation table, Guid batchId) : IDisposable
{
    public const string Folder = "_late";

    private readonly ArrayBufferWriter<byte> _json = new();

    public QuarantineWriter File { get; } = new(table.Combine(PathOf(batchId)));

    public long Count { get; private set; }

    public static string PathOf(Guid batchId) => $"{Folder}/{batchId}.v1.jsonl";

    public void Add(string source, ColumnBatch batch, int row, string reason)
    {
        _json.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(_json, ValueText.ReadableJson))
            ValueText.WriteRow(json, batch, row);
        File.Write(new RejectedRow(source, batch.Lines?[row] ?? 0, 0, "late", reason, Encoding.UTF8.GetString(_json.WrittenSpan)));
        Count++;
    }

    public void Dispose() => File.Dispose();
}
