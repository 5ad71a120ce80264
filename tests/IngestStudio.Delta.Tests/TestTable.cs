using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Delta.Tests;

/// <summary>A table in a temporary lake. Cells are given as the vectors hold them; nested ones as arrays of their parts.</summary>
internal sealed class TestTable : IDisposable
{
    public static Schema Ids { get; } = new([new("id", DataType.Long)]);

    public TempLake Lake { get; } = new();

    public LakeLocation Location => Lake["table"];

    public string Folder => Lake.PathOf("table");

    public Snapshot Snapshot => DeltaTable.TryLoad(Location)!;

    public string[] FilesOnDisk => Directory.GetFiles(Folder, "*", SearchOption.AllDirectories);

    public static ColumnBatch Batch(Schema schema, params object?[][] rows)
    {
        var batch = new ColumnBatch(schema) { RowCount = rows.Length };
        foreach (var row in rows)
            AppendAll(batch.Vectors, row);
        return batch;
    }

    public static ColumnBatch IdBatch(params int[] ids) => Batch(Ids, [.. ids.Select(id => new object?[] { id })]);

    public DeltaTransaction Begin(CommitMode mode, Schema schema, params string[] partitionBy) =>
        new(Location, DeltaTable.TryLoad(Location), mode, schema, partitionBy);

    public CommitOutcome Commit(DeltaTransaction transaction, ColumnBatch rows, CommitDetails? details = null)
    {
        using var writer = new DataFileWriter(Location, transaction.Schema, transaction.PartitionColumns);
        writer.Write(rows);
        return transaction.Commit(writer.Finish(), details ?? new CommitDetails());
    }

    public void Write(ColumnBatch rows, CommitMode mode = CommitMode.Append, params string[] partitionBy) =>
        Assert.IsType<CommitOutcome.Committed>(Commit(Begin(mode, rows.Schema, partitionBy), rows));

    /// <summary>The rows as we read them, sorted.</summary>
    public List<string> Lines()
    {
        var batch = Preview.Read(new DeltaDataset(Snapshot), 100_000).Batch;
        return [.. Enumerable.Range(0, batch.RowCount)
            .Select(row => string.Join('|', batch.Schema.Select((_, column) => batch.GetText(row, column) ?? "NULL")))
            .Order(StringComparer.Ordinal)];
    }

    /// <summary>Commits lines as another writer would.</summary>
    public void Log(long version, params string[] actions) =>
        Lake.Write($"table/_delta_log/{version:D20}.json", string.Join('\n', actions));

    public string LogFile(long version, string extension = "json") => Path.Join(Folder, "_delta_log", $"{version:D20}.{extension}");

    /// <summary>Writes a Parquet file into the table's folder, and gives the action that would add it.</summary>
    public AddFile WriteParquet(string path, params ColumnBatch[] rowGroups)
    {
        using var content = new MemoryStream();
        var writer = new ParquetFileWriter(content, rowGroups[0].Schema);
        Array.ForEach(rowGroups, writer.WriteRowGroup);
        writer.Finish();
        Lake.Write($"table/{path}", content.ToArray());
        return new AddFile(path, content.Length, Partition.None.Values);
    }

    public void LogActions(long version, params LogAction[] actions) => Assert.True(new DeltaLog(Location).TryWrite(version, actions));

    public void Dispose() => Lake.Dispose();

    private static void AppendAll(ColumnVector[] vectors, object?[] cells)
    {
        for (var i = 0; i < cells.Length; i++)
            Append(vectors[i % vectors.Length], cells[i]);
    }

    private static void Append(ColumnVector vector, object? cell)
    {
        switch (vector, cell)
        {
            case (_, null):
                vector.AppendNull();
                break;
            case (FixedVector<long> longs, _):
                longs.Append(Convert.ToInt64(cell));
                break;
            case (FixedVector<double> doubles, _):
                doubles.Append(Convert.ToDouble(cell));
                break;
            case (FixedVector<Int128> decimals, _):
                decimals.Append(Int128.Parse($"{cell}"));
                break;
            case (BytesVector bytes, _):
                bytes.Append(cell as byte[] ?? System.Text.Encoding.UTF8.GetBytes((string)cell));
                break;
            case (StructVector record, object?[] fields):
                AppendAll(record.Fields, fields);
                record.EndRow();
                break;
            case (ListVector list, object?[] items):
                AppendAll(list.Items, items);
                list.EndRow();
                break;
        }
    }
}
