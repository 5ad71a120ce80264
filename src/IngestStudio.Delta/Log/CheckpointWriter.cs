using System.Globalization;
using System.Text;
using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>Writes classic single-file checkpoints, which readers of every protocol version take.</summary>
internal static class CheckpointWriter
{
    private const int DefaultInterval = 10;
    private const int BatchRows = 8192;

    private static readonly DataType Text = DataType.Text;
    private static readonly DataType Long = DataType.Long;
    private static readonly DataType Flag = DataType.Boolean;
    private static readonly DataType Texts = DataType.Array(Text);
    private static readonly DataType Map = DataType.Map(Text, Text);

    private static readonly DataType Vector = Struct(
        ("storageType", Text), ("pathOrInlineDv", Text), ("offset", DataType.Integer), ("sizeInBytes", DataType.Integer),
        ("cardinality", Long));

    private static readonly Schema Actions = Struct(
        ("txn", Struct(("appId", Text), ("version", Long), ("lastUpdated", Long))),
        ("add", Struct(
            ("path", Text), ("partitionValues", Map), ("size", Long), ("modificationTime", Long), ("dataChange", Flag), ("stats", Text),
            ("tags", Map), ("deletionVector", Vector))),
        ("remove", Struct(
            ("path", Text), ("deletionTimestamp", Long), ("dataChange", Flag), ("extendedFileMetadata", Flag), ("partitionValues", Map),
            ("size", Long), ("deletionVector", Vector))),
        ("metaData", Struct(
            ("id", Text), ("name", Text), ("description", Text), ("format", Struct(("provider", Text), ("options", Map))),
            ("schemaString", Text), ("partitionColumns", Texts), ("configuration", Map), ("createdTime", Long))),
        ("protocol", Struct(
            ("minReaderVersion", DataType.Integer), ("minWriterVersion", DataType.Integer), ("readerFeatures", Texts),
            ("writerFeatures", Texts))),
        ("domainMetadata", Struct(("domain", Text), ("configuration", Text), ("removed", Flag)))).Children;

    /// <summary>Never fails: the commit stands, and without the checkpoint readers only replay more of the log.</summary>
    public static void WriteIfDue(LakeLocation table, Snapshot? basis, long version, TableMetadata metadata)
    {
        var interval = int.TryParse(metadata.Setting("delta.checkpointInterval"), CultureInfo.InvariantCulture, out var own) && own > 0
            ? own
            : DefaultInterval;

        // A table that demands statistics as structs is left to a writer that has them.
        if (version == 0 || version % interval != 0 || metadata.IsOn("delta.checkpoint.writeStatsAsStruct"))
            return;
        try
        {
            Write(basis is null ? DeltaTable.Load(table, new ReadOptions { Version = version }) : DeltaTable.Advance(basis, version));
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            // The next checkpoint makes up for it.
        }
    }

    public static void Write(Snapshot table)
    {
        var (store, count) = (table.Location.Store, 0L);
        using (var file = store.Create(new DeltaLog(table.Location).FileAt(table.Version, "checkpoint.parquet").Path))
        {
            var parquet = new ParquetFileWriter(file.Content, Actions);
            foreach (var actions in ActionsOf(table).Chunk(BatchRows))
            {
                var batch = new ColumnBatch(Actions) { RowCount = actions.Length };
                foreach (var action in actions)
                    AppendFields(batch.Vectors, Actions, JsonSerializer.SerializeToElement(action, LogJson.Default.LogAction));
                parquet.Write(batch);
                count += actions.Length;
            }

            parquet.Finish();
            if (!file.TryPublish())
                return;
        }

        using var pointer = store.Create(table.Location.Path.Combine($"{DeltaLog.FolderName}/_last_checkpoint"));
        pointer.Content.Write(Encoding.UTF8.GetBytes($$"""{"version":{{table.Version}},"size":{{count}}}"""));
        pointer.Replace();
    }

    private static IEnumerable<LogAction> ActionsOf(Snapshot table)
    {
        var expiry = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - Retention.Of(table).TotalMilliseconds;
        return new LogAction[] { new(Protocol: table.Protocol), new(MetaData: table.Metadata) }
            .Concat(table.Markers.Values.Select(marker => new LogAction(Txn: marker)))
            .Concat(table.Domains.Select(domain => new LogAction(DomainMetadata: domain)))
            .Concat(table.Files.Select(file => new LogAction(
                Add: file with { DataChange = false, PartitionValues = file.PartitionValues ?? Partition.None.Values })))
            .Concat(table.Tombstones.Where(file => file.DeletionTimestamp > expiry)
                .Select(file => new LogAction(Remove: file with { DataChange = false })));
    }

    private static DataType Struct(params (string Name, DataType Type)[] fields) =>
        DataType.Struct(new(fields.Select(field => new Column(field.Name, field.Type))));

    private static void AppendFields(ColumnVector[] vectors, Schema fields, JsonElement record)
    {
        for (var i = 0; i < vectors.Length; i++)
            Append(vectors[i], record.TryGetProperty(fields[i].Name, out var value) ? value : default);
    }

    private static void Append(ColumnVector vector, JsonElement value)
    {
        switch (vector)
        {
            case var _ when value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null:
                vector.AppendNull();
                break;
            case StructVector record:
                AppendFields(record.Fields, record.Type.Children, value);
                record.EndRow();
                break;
            case ListVector { Items: [BytesVector keys, var values] } map:
                foreach (var entry in value.EnumerateObject())
                {
                    keys.Append(entry.Name);
                    Append(values, entry.Value);
                }

                map.EndRow();
                break;
            case ListVector list:
                foreach (var item in value.EnumerateArray())
                    Append(list.Items[0], item);
                list.EndRow();
                break;
            case BytesVector text:
                text.Append(value.ToString());
                break;
            case FixedVector<long> numbers:
                numbers.Append(value.ValueKind == JsonValueKind.Number ? value.GetInt64() : value.GetBoolean() ? 1 : 0);
                break;
        }
    }
}
