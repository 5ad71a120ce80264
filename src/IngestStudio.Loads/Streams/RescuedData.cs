using System.Buffers;
using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Loads.Steps;

namespace IngestStudio.Loads.Streams;

/// <summary>Keeps the values that a stream's columns have no place for, as a JSON object with the path of their file.</summary>
internal static class RescuedData
{
    public const string Column = "_rescued_data";

    /// <summary>As <see cref="ColumnSteps.Project"/>. A nested value with a field that is not wanted is rescued whole.</summary>
    public static Dataset Project(Dataset rows, Schema wanted, int[] sources)
    {
        var schema = new Schema(wanted.Append(new Column(Column, DataType.Text)));
        var suspects = Enumerable.Range(0, rows.Schema.Count)
            .Select(i => (Column: i, Kept: Array.IndexOf(sources, i) is >= 0 and var place ? wanted[place].Type : null))
            .Where(suspect => suspect.Kept != rows.Schema[suspect.Column].Type).ToArray();
        return new StepDataset(rows, schema, scope =>
        {
            var (projector, rescued) = (new BatchProjector(wanted, sources), new BytesVector(DataType.Text));
            var buffer = new ArrayBufferWriter<byte>();
            var json = new Utf8JsonWriter(buffer, ValueText.ReadableJson);
            return new BatchStep(Apply, json);

            ColumnBatch Apply(ColumnBatch batch)
            {
                rescued.Truncate(0);
                for (var row = 0; row < batch.RowCount; row++)
                    Rescue(batch, row);
                return new ColumnBatch(schema, [.. projector.Project(batch).Vectors, rescued], batch.RowCount) { Lines = batch.Lines };
            }

            void Rescue(ColumnBatch batch, int row)
            {
                foreach (var (column, kept) in suspects)
                {
                    if (!WouldLose(batch.Vectors[column], row, kept))
                        continue;
                    if (json.CurrentDepth == 0)
                        json.WriteStartObject();
                    json.WritePropertyName(batch.Schema[column].Name);
                    ValueText.WriteJson(json, batch.Vectors[column], row);
                }

                if (json.CurrentDepth == 0)
                {
                    rescued.AppendNull();
                    return;
                }

                json.WriteString("_file_path", scope.File);
                json.WriteEndObject();
                json.Flush();
                rescued.Append(buffer.WrittenSpan);
                buffer.ResetWrittenCount();
                json.Reset();
            }
        });
    }

    private static bool WouldLose(ColumnVector vector, int row, DataType? kept)
    {
        if (vector.IsNull(row) || kept is null || kept == vector.Type)
            return kept is null && !vector.IsNull(row);
        for (var i = 0; i < vector.Type.Children.Count; i++)
        {
            var keptChild = kept.Children.IndexOf(vector.Type.Children[i].Name) is >= 0 and var match ? kept.Children[match].Type : null;
            var (child, first, end) = vector is ListVector list
                ? (list.Items[i], list.StartOf(row), list.EndOf(row))
                : (((StructVector)vector).Fields[i], row, row + 1);
            for (var item = first; item < end; item++)
            {
                if (WouldLose(child, item, keptChild))
                    return true;
            }
        }

        return false;
    }
}
