using DuckDB.NET.Data;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.ParquetFiles;

/// <summary>A temporary lake with DuckDB beside it, as an independent writer and reader of Parquet.</summary>
internal sealed class ParquetLake : IDisposable
{
    private readonly DuckDBConnection _duck = new("DataSource=:memory:");

    public ParquetLake() => _duck.Open();

    public TempLake Lake { get; } = new();

    public static IEnumerable<ColumnBatch> Batches(Dataset dataset, ReadContext? context = null, long sliceBytes = long.MaxValue)
    {
        foreach (var slice in dataset.Plan(sliceBytes))
        {
            using var reader = dataset.Read(slice, context ?? new ReadContext(_ => { }));
            while (reader.Next() is { } batch)
                yield return batch;
        }
    }

    public static IEnumerable<string> Lines(ColumnBatch batch) => Enumerable.Range(0, batch.RowCount)
        .Select(row => string.Join('|', batch.Schema.Select((_, column) => batch.GetText(row, column) ?? "NULL")));

    /// <summary>The first column of a query in which <c>@</c> stands for the lake's folder.</summary>
    public List<string> Query(string sql)
    {
        using var command = _duck.CreateCommand();
        command.CommandText = sql.Replace("@", Lake.Root, StringComparison.Ordinal);
        using var reader = command.ExecuteReader();
        var values = new List<string>();
        while (reader.Read())
            values.Add($"{reader.GetValue(0)}");
        return values;
    }

    /// <summary>Has DuckDB write <c>theirs.parquet</c>.</summary>
    public ParquetDataset Make(string select, string options = "")
    {
        Query($"COPY ({select}) TO '@/theirs.parquet' (FORMAT parquet{(options.Length > 0 ? ", " : "")}{options})");
        return Open("theirs.parquet");
    }

    public ParquetDataset Open(string name) => ParquetDataset.Open(Lake[name].GetFile());

    /// <summary>Writes the dataset as <c>ours.parquet</c>.</summary>
    public ParquetDataset Rewrite(Dataset source, int batchRows = 1 << 17, Schema? schema = null)
    {
        using (var file = File.Create(Lake.PathOf("ours.parquet")))
        {
            var writer = new ParquetFileWriter(file, schema ?? source.Schema);
            foreach (var batch in Batches(source, new ReadContext(_ => { }) { BatchRows = batchRows }))
                writer.Write(batch);
            writer.Finish();
        }

        return Open("ours.parquet");
    }

    public void AssertDuckDbSeesNoDifference() => Assert.Empty(Query("""
        SELECT a::text || ' became ' || b::text FROM '@/theirs.parquet' a POSITIONAL JOIN '@/ours.parquet' b
            WHERE a IS DISTINCT FROM b LIMIT 3
        """));

    public void Dispose()
    {
        _duck.Dispose();
        Lake.Dispose();
    }
}
