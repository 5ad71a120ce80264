using IngestStudio.Delta;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Tests;

public sealed class MergeTests : IDisposable
{
    private readonly TempLake _lake = new();

    private Snapshot Snapshot => DeltaTable.Load(_lake["t"]);

    private IEnumerable<string> Rows => Table.Of(new DeltaDataset(Snapshot)).Rows.Order(StringComparer.Ordinal);

    private int FilesOnDisk => Directory.GetFiles(_lake.PathOf("t"), "part-*", SearchOption.AllDirectories).Length;

    public void Dispose() => _lake.Dispose();

    [Fact]
    public void Only_files_with_a_source_key_are_rewritten_and_other_columns_keep_their_values()
    {
        Merge("id,town,qty\n1,Gent,5\n9,Cork,6\n");
        Merge("id,town,qty\n4,Lyon,7\n5,Bern,8\n");
        var untouched = Snapshot.Files[0];

        var result = Merge("qty,ID\n70,4\n80,6\n");

        Assert.Equal((1, 1, 2), (result.RowsInserted, result.RowsUpdated, result.RowsLoaded));
        Assert.Equal(["1|Gent|5", "4|Lyon|70", "5|Bern|8", "6|∅|80", "9|Cork|6"], Rows);
        Assert.Equal((untouched.Path, 3), (Snapshot.Files[0].Path, FilesOnDisk));
        Assert.True(TableHistory.Read(_lake["t"]).First() is { Operation: "MERGE", RowsInserted: 1, RowsUpdated: 1 });
    }

    [Fact]
    public void A_null_in_a_key_matches_a_null_and_rows_can_change_partition()
    {
        Merge("shop no,day,town\n1,,Gent\n1,2024-01-01,Gent\n", load => load with { Key = ["shop no", "day"], PartitionBy = ["town"] });
        Merge("shop no,day,town\n1,,Cork\n", load => load with { Key = ["shop no", "day"] });

        Assert.Equal(["1|2024-01-01|Gent", "1|∅|Cork"], Rows);
    }

    [Theory]
    [InlineData("id,qty\n1,1\n7,2\n1,3\n7,4\n", "id", "id = '1'; id = '7'")]
    [InlineData("id,qty\n8,1\n8,2\n", "id", "id = '8'")]
    [InlineData("id,qty\n8,1\n", "sku", "no column 'sku'")]
    [InlineData("id\n8\n", "qty", "no column 'qty'")]
    [InlineData("id\n1\n8\n", "id", "'qty' is NOT NULL")]
    public void A_refused_merge_leaves_nothing(string source, string key, string reason)
    {
        Merge("id,qty\n1,5\n", load => load with { Read = new ReadOptions { Schema = "id long, qty long not null" } });

        Assert.Contains(reason, Assert.Throws<DeltaException>(() => Merge(source, load => load with { Key = [key] })).Message);
        Assert.Equal((0, 1), (Snapshot.Version, FilesOnDisk));
    }

    [Fact]
    public void A_source_larger_than_the_memory_allowed_is_merged_in_shares()
    {
        Merge("id,qty,note\n" + string.Concat(Enumerable.Range(0, 6000).Select(i => $"{i},1,kept\n")), memory: 50_000);
        var changes = "id,qty\n" + string.Concat(Enumerable.Range(4000, 5000).Select(i => $"{i},10\n"));

        Assert.Contains("id = '4321'", Assert.Throws<DeltaException>(() => Merge(changes + "4321,0\n", memory: 50_000)).Message);
        var result = Merge(changes, memory: 50_000);

        Assert.Equal((3000, 2000), (result.RowsInserted, result.RowsUpdated));
        Assert.Equal(["9000|9000|54000|6000"], Chdb.Read(_lake.PathOf("t"), "count(), uniqExact(id), sum(qty), count(note)").Lines);
    }

    private LoadResult Merge(string text, Func<LoadDefinition, LoadDefinition>? adjust = null, long memory = 1 << 20)
    {
        _lake.Write("in.csv", text);
        var definition = new LoadDefinition { Source = "in.csv", Target = "t", Mode = WriteMode.Merge, Key = ["id"] };
        return new LoadJob(adjust?.Invoke(definition) ?? definition, _lake.Resolver) { MergeMemoryBytes = memory }.Run();
    }
}
