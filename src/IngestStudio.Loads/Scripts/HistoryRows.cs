using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts;

/// <summary>The result of DESCRIBE HISTORY, under Spark's column names.</summary>
internal static class HistoryRows
{
    public const string Scheme = "history";

    private static readonly string[] Texts = ["userName", "operation", "operationParameters", "operationMetrics", "engineInfo"];
    private static readonly JsonSerializerOptions Readable = new() { Encoder = ValueText.ReadableJson.Encoder };

    public static Dataset Of(LakeLocation table, CancellationToken cancellation)
    {
        var rows = new ColumnBatch(new Schema(
            [new("version", DataType.Long), new("timestamp", DataType.Timestamp),
                .. Texts.Select(name => new Column(name, DataType.Text))]));
        foreach (var commit in TableHistory.Read(table, cancellation))
        {
            ((FixedVector<long>)rows.Vectors[0]).Append(commit.Version);
            ((FixedVector<long>)rows.Vectors[1]).Append(commit.Time.ToUnixTimeMilliseconds() * 1000);
            string?[] values = [commit.User, commit.Operation, JsonOf(commit.Parameters), JsonOf(commit.Metrics), commit.Engine];
            foreach (var (vector, value) in rows.Vectors.Skip(2).Zip(values))
            {
                if (value is null)
                    vector.AppendNull();
                else
                    ((BytesVector)vector).Append(value);
            }

            rows.RowCount++;
        }

        return new StreamDataset($"{table}", rows.Schema, () =>
        {
            var unread = rows;
            return () => Interlocked.Exchange(ref unread, null);
        });
    }

    private static string JsonOf(IReadOnlyDictionary<string, string> values) => JsonSerializer.Serialize(values, Readable);
}
