using System.Collections.Concurrent;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts;

namespace IngestStudio.Loads.Tests.Scripts;

public sealed class FileSkippingTests() : ScriptTest(SqlDialect.TSql)
{
    private readonly ConcurrentDictionary<string, bool> _opened = [];

    [Fact]
    public void PartitionValuesAndStatisticsSkipATablesFiles()
    {
        WatchTheLake();
        Run("""
            CREATE TABLE dbo.sale PARTITIONED BY (city) AS SELECT id, city, tag, day::DATE AS day, nullif(id, 4) AS n FROM (VALUES
                (1, 'Oslo', 'ab', '2025-01-01'), (2, 'OSLO ', 'AB ', '2025-02-01'), (3, 'Bern', '<kelvin>x', '2025-03-01'),
                (4, NULL, 'zz', '2025-04-01')) v(id, city, tag, day)
            """.Replace("<kelvin>", "\u212A"), SqlDialect.DuckDb);
        (string Where, string Ids, int Files)[] cases =
        [
            ("city = 'oslo'", "1 2", 2), ("city = 'Oslo' COLLATE Latin1_General_CS_AS", "1", 1),
            ("city LIKE 'b%' OR city IS NULL", "3 4", 2), ("city > 'c'", "1 2", 2), ("city = 'Rome'", "", 0),
            ("s.city <> @city AND id > 1", "2", 1),
            ("id = 2", "2", 1), ("3 <= id", "3 4", 2), ("id IN (1, 4) OR (id BETWEEN 3 AND 1 + 2)", "1 3 4", 3), ("n IS NULL", "4", 1),
            ("day >= '20250301'", "3 4", 2), ("day < DATEADD(month, 1, @day)", "1", 1), ("tag = 'aB'", "1 2", 2), ("tag = 'kX'", "3", 3),
            ("id < 1.5", "1", 4), ("NOT id = 1", "2 3 4", 4), ("id = n", "1 2 3", 4), ("city = 'Bern' OR tag > 'y'", "3 4", 4),
            ("tag = 'áb' COLLATE Latin1_General_CI_AI", "1 2", 4), ("city = (SELECT 'bern')", "3", 4),
        ];
        foreach (var (where, ids, files) in cases)
        {
            var select = $"DECLARE @city varchar(9) = 'BERN', @day date = '2025-01-01'; SELECT id FROM sale s WHERE {where} ORDER BY id";
            Assert.Equal((where, ids, files), (where, Counting(select, out var count), count));
        }

        const string unmatched = "SELECT v.id FROM (VALUES (1), (9)) v(id) LEFT JOIN sale s ON s.id = v.id WHERE s.city IS NULL";
        Assert.Equal(("9", 4), (Counting(unmatched, out var all), all));
        const string pairs = "SELECT a.id, b.id FROM sale a JOIN sale b ON a.id < b.id WHERE a.id = 1 AND b.city = 'bern'";
        Assert.Equal(("1|3", 2), (Counting(pairs, out var two), two));
        Assert.Equal(("2", 2), (Counting("DELETE sale WHERE city LIKE 'o%'; SELECT @@ROWCOUNT", out two), two));
        Assert.Equal(("1", 1), (Counting("DELETE sale WHERE id = 4; SELECT @@ROWCOUNT", out var one), one));
        Assert.Equal("3", Run("SELECT id FROM sale"));
    }

    [Fact]
    public void PartitionValuesSkipTheFilesOfADeltaFolder()
    {
        WatchTheLake();
        Run("CREATE TABLE delta.`raw/t` PARTITIONED BY (y) AS SELECT i AS id, 2020 + i AS y FROM range(3) t(i)", SqlDialect.DuckDb);
        Run("""
            CREATE EXTERNAL DATA SOURCE raw WITH (LOCATION = 'abfss://raw@acme.dfs.core.windows.net');
            CREATE EXTERNAL FILE FORMAT d WITH (FORMAT_TYPE = DELTA);
            CREATE EXTERNAL TABLE e (y varchar(4), id int) WITH (LOCATION = 't', DATA_SOURCE = raw, FILE_FORMAT = d)
            """);
        const string rowset = "OPENROWSET(BULK 'raw/t', FORMAT = 'DELTA')";
        foreach (var from in new[] { $"{rowset} r", $"{rowset} WITH (y varchar(4), id int) r", "e" })
            Assert.Equal((from, "1", 1), (from, Counting($"SELECT id FROM {from} WHERE y = '2021'", out var count), count));
    }

    [Fact]
    public void FileFunctionsSkipFiles()
    {
        WatchTheLake();
        foreach (var (id, path) in new[] { "y=2024/Jan", "y=2025/Jan", "y=2025/Feb", "y=old/Mar" }.Index())
            Lake.Write($"raw/{path}.csv", $"{id}\n");
        (string Where, string Ids, int Files)[] cases =
        [
            ("r.filepath(1) = '2025'", "1 2", 2), ("r.filename() = 'JAN.csv' AND id > 0", "1", 2),
            ("r.filepath() LIKE '%/feb.csv'", "2", 1), ("TRY_CAST(r.filepath(1) AS int) < 2025", "0", 1),
            ("r.filepath(2) IN ('x')", "", 0), ("r.filepath(2) = 'mar' OR id = 0", "0 3", 4),
        ];
        const string select = "SELECT id FROM OPENROWSET(BULK 'raw/y=*/*.csv', FORMAT = 'CSV') WITH (id int) r WHERE";
        foreach (var (where, ids, files) in cases)
            Assert.Equal((where, ids, files), (where, Counting($"{select} {where} ORDER BY id", out var count), count));
        Assert.Contains("old", Failure($"{select} r.filepath(1) > 2024").ToString());
    }

    private void WatchTheLake()
    {
        var lake = LakeResolver.Within(new WatchedStore(new LocalStore(Lake.Root), _opened));
        Restart(new ScriptOptions(lake, new Warehouse(lake.Resolve("warehouse"))) { Account = "acme", User = "tester" });
    }

    private string Counting(string script, out int files)
    {
        _opened.Clear();
        var rows = Run(script);
        files = _opened.Keys.Count(path => Path.GetExtension(path) is ".parquet" or ".csv");
        return rows;
    }

    private sealed class WatchedStore(ILakeStore inner, ConcurrentDictionary<string, bool> opened) : ForwardingStore(inner)
    {
        public override Stream OpenRead(LakeEntry file)
        {
            opened[file.Path.ToString()] = true;
            return base.OpenRead(file);
        }
    }
}
