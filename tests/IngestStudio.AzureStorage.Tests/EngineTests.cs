using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts;
using IngestStudio.Loads.Streams;

namespace IngestStudio.AzureStorage.Tests;

/// <summary>Loads, streams and SQL on an account that is mounted beside a local lake.</summary>
public sealed class EngineTests : IDisposable
{
    private readonly FaultProxy _proxy = new();
    private readonly TempLake _local = new();
    private readonly TestLake _lake;
    private readonly MountedStore _studio;

    public EngineTests()
    {
        _lake = new TestLake(TestLake.OnAzurite(_proxy.Url, TestLake.Access(8 << 20)));
        _studio = new MountedStore(_local.Store, new OneMount("dev", _lake.Store));
    }

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private ILakeResolver Studio => _studio.Before(LakeResolver.Within(_studio));

    private ILakeResolver Command => new MountedStore(null, new OneMount("dev", _lake.Store)).Before(LakeResolver.FileSystem);

    private string Mount => $"azure:dev/{_lake.Container}";

    private string Abfss => $"abfss://{_lake.Container}@{Azurite.Account}.dfs.core.windows.net";

    public void Dispose()
    {
        _lake.Dispose();
        _local.Dispose();
        _proxy.Dispose();
    }

    [Fact]
    public void Every_spelling_names_one_file_and_local_addresses_keep_their_meaning()
    {
        var file = _lake.Write("a b.csv", "x");
        string[] spellings =
        [
            $"{Mount}/a b.csv", $"{Abfss}/a%20b.csv", $"{_proxy.Url}/{_lake.Container}/a b.csv?sig=ignored",
            $"https://{Azurite.Account}.blob.core.windows.net/{_lake.Container}/a%20b.csv",
        ];
        Assert.All(spellings, address => Assert.Equal($"{Mount}/a b.csv", $"{Studio.Resolve(address).GetFile()}"));
        Assert.All(spellings, address => Assert.Equal($"{file}", $"{Command.Resolve(address).GetFile()}"));

        var own = _local.Write("azure:old/x", "x");
        Assert.Equal(1, Studio.Resolve("azure:old/x").GetFile().Length);
        Assert.False(Studio.Resolve(Mount).SharesStoreWith(own));
        Assert.True(Studio.Resolve(Mount).SharesStoreWith(Command.Resolve(Abfss)));
        Assert.Throws<LakeException>(() => _studio.Move(own.Path, LakePath.Parse($"{Mount}/x")));
        Assert.Throws<LakeException>(() => _studio.Create(LakePath.Parse("azure:gone/c/x")));
        var unknown = Assert.Throws<LakeException>(() => Studio.Resolve("https://other.dfs.core.windows.net/c/x?sig=secret"));
        Assert.Contains("INGESTSTUDIO_STORAGE_OTHER", unknown.Message);
        Assert.DoesNotContain("secret", unknown.Message);
    }

    [Fact]
    public void A_partitioned_table_is_merged_compacted_and_vacuumed_and_reads_the_same_elsewhere()
    {
        _local.Write("raw/a.csv", "id,city,n\n1,São Paulo,1\n2,a/b 100%,2\n3,x\n");
        _lake.Write("b.csv", "id,city,n\n2,a/b 100%,20\n4,São Paulo,4\n");
        var load = new LoadDefinition { Source = "raw/a.csv", Target = $"{Mount}/t", PartitionBy = ["city"] };
        var first = new LoadJob(load, Studio).Run(Cancellation);
        new LoadJob(load with { Source = $"{Abfss}/b.csv", Mode = WriteMode.Merge, Key = ["id"] }, Studio).Run(Cancellation);
        var table = Studio.Resolve(load.Target);
        TableCompaction.Run(table, new TableJob(Cancellation));
        var vacuumed = TableVacuum.Run(table, new VacuumOptions { Retention = TimeSpan.Zero, Force = true }, new TableJob(Cancellation));

        Assert.Equal(1, first.RowsRejected);
        Assert.NotNull(Studio.Resolve(first.Rejects!).FindFile());
        Assert.NotEmpty(vacuumed.Files);
        Assert.All(vacuumed.Files, file => Assert.Null(_studio.Find(file.Path)));
        foreach (var entry in _studio.List(table.Path, recursive: true).Where(entry => !entry.IsFolder))
            _local.Write($"copy/{entry.Path.RelativeTo(table.Path)}", new LakeFile(_studio, entry).ReadRange(0, int.MaxValue));
        Assert.Equal(
            ["1|São Paulo|1", "2|a/b 100%|20", "4|São Paulo|4"], Chdb.Read(_local.PathOf("copy"), "id, city, n", "ORDER BY id").Lines);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_watched_folder_loads_each_file_once_whether_the_studio_or_a_command_runs_it(bool isTargetLocal)
    {
        _lake.Write("in/1.csv", "id\n1\n");
        var load = new LoadDefinition
        {
            Source = $"{Mount}/in",
            Target = isTargetLocal ? "gold/t" : $"{Mount}/t",
            Mode = WriteMode.Append,
            NewFilesOnly = true,
            Stream = new() { SettleSeconds = 0, IntervalSeconds = 0.05 },
        };
        var typed = load with { Source = $"{Abfss}/in", Target = isTargetLocal ? _local.PathOf("gold/t") : $"{Abfss}/t" };
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var stream = new StreamJob(load with { Watch = true }, Studio);
        var watching = Task.Run(() => stream.Run(stop.Token), Cancellation);
        await UntilAsync(1);
        _lake.Write("in/2.csv", "id\n2\n");
        await UntilAsync(2);
        Assert.Throws<StreamBusyException>(() => new LoadJob(typed, Command).Run(Cancellation));
        await stop.CancelAsync();
        await watching;

        _lake.Write("in/3.csv", "id\n3\n");
        Assert.Equal(1, new LoadJob(typed, Command).Run(Cancellation).RowsLoaded);
        Assert.Equal(["1", "2", "3"], Table.Of(LakeData.Open(Studio.Resolve(load.Target), ReadOptions.Detect, Cancellation)).Rows.Order());

        async Task UntilAsync(int rows)
        {
            while (stream.Progress.RowsLoaded < rows)
                await Task.Delay(10, stop.Token);
        }
    }

    [Fact]
    public void Sql_in_both_dialects_fetches_only_the_files_that_it_needs_and_those_once()
    {
        _lake.Write("in/a.csv", "day,n\n1,10\n2,20\n2,5\n");
        new LoadJob(new() { Source = $"{Mount}/in", Target = $"{Mount}/t", PartitionBy = ["day"] }, Studio).Run(Cancellation);
        using var session = new ScriptSession(new ScriptOptions(Studio, Warehouse.In(_local.PathOf("warehouse"))));
        var delta = $"SELECT SUM(n) FROM OPENROWSET(BULK '{Abfss}/t', FORMAT = 'DELTA') AS t WHERE day = 2";
        _proxy.Forget();

        Assert.Equal(["25"], Rows(delta, SqlDialect.TSql));
        Assert.Equal(["25"], Rows($"SELECT sum(n) FROM '{Mount}/t' WHERE day = 2", SqlDialect.DuckDb));
        Assert.Contains("day=2", Uri.UnescapeDataString(
            Assert.Single(_proxy.Passed,
                sent => sent.Method == "GET" && sent.Target.EndsWith(".parquet", StringComparison.Ordinal)).Target));
        Assert.Equal(["3"], Rows($"SELECT count(*) FROM '{Abfss}/in/*.csv'", SqlDialect.DuckDb));
        Assert.Equal(["35"], Rows($"""
            CREATE TABLE sales (day int, n int);
            COPY INTO sales FROM '{Abfss}/in/' WITH (FIRSTROW = 2, ROWTERMINATOR = '0x0A');
            CREATE EXTERNAL DATA SOURCE lake WITH (LOCATION = '{Abfss}');
            CREATE EXTERNAL FILE FORMAT columns WITH (FORMAT_TYPE = PARQUET);
            CREATE EXTERNAL TABLE copied WITH (LOCATION = 'out', DATA_SOURCE = lake, FILE_FORMAT = columns) AS SELECT * FROM sales;
            SELECT SUM(n) FROM copied;
            """, SqlDialect.TSql));

        List<string> Rows(string script, SqlDialect dialect)
        {
            var rows = new List<string>();
            session.Run(script, dialect, happened => rows.AddRange(happened switch
            {
                ResultSet result => Table.Of(result.AsDataset()).Rows,
                ScriptError error => [$"{error}"],
                _ => [],
            }), Cancellation);
            return rows;
        }
    }
}
