using System.Collections.Immutable;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using Row = System.Collections.Immutable.ImmutableDictionary<string, string?>;

namespace IngestStudio.Loads.Tests;

/// <summary>Random operations on a table and on a list of rows, which must agree at every version.</summary>
public sealed class TableModelTests : IDisposable
{
    private const int Versions = 45;
    private static readonly string?[] Towns = ["Gent", "a/b c", "50%", "Łódź", null];

    private readonly TempLake _lake = new();
    private readonly List<Model> _history = [];

    public void Dispose() => _lake.Dispose();

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void Every_version_equals_the_model_for_us_and_for_an_independent_reader(int seed, bool isPartitioned)
    {
        var random = new Random(seed);
        _history.Add(Load(new Model(["id", "town", "qty"], []), WriteMode.Append, ["id", "town", "qty"], random, isPartitioned));
        while (_history.Count < Versions)
        {
            if (Step(_history[^1], random, isPartitioned) is { } next)
                _history.Add(next);
        }

        var theirs = Chdb.ReadVersions(_lake.PathOf("t"), Enumerable.Range(0, Versions).Select(version => (long?)version));
        Assert.All(_history, (model, version) =>
        {
            var ours = Table.Of(LakeData.Open(_lake["t"], new ReadOptions { Version = version }));
            Assert.Equal(model.Columns, theirs[version].Columns);
            Assert.Equal(model.Lines, Sorted(theirs[version].Rows));
            Assert.Equal(model.Lines, Sorted(ours.Cells));
        });
        Assert.Equal([10, 20, 30, 40], DeltaTable.List(_lake["t"]).Checkpoints.Select(checkpoint => checkpoint.Version));
        Assert.Equal(
            ["MERGE", "OPTIMIZE", "RESTORE", "WRITE"], TableHistory.Read(_lake["t"]).Select(commit => commit.Operation).Distinct().Order());
    }

    private static IEnumerable<string> Sorted(IEnumerable<IEnumerable<string?>> rows) =>
        rows.Select(row => string.Join('|', row.Select(cell => cell ?? "NULL"))).Order(StringComparer.Ordinal);

    private static string? Cell(string column, int id, Random random) => column switch
    {
        "id" => $"{id}",
        "town" => Towns[random.Next(Towns.Length)],
        _ => random.Next(5) > 0 ? $"{random.Next(999)}" : null,
    };

    /// <summary>Null if the operation had nothing to commit.</summary>
    private Model? Step(Model model, Random random, bool isPartitioned)
    {
        string[] some = [.. model.Columns.Where(name => name == "id" || random.Next(4) > 0)];
        var (added, earlier) = ($"c{_history.Count}", random.Next(_history.Count));
        return random.Next(12) switch
        {
            < 3 => Load(model, WriteMode.Append, some, random, isPartitioned),
            < 6 => Load(model, WriteMode.Merge, some, random, isPartitioned),
            6 => Load(model, random.Next(2) == 0 ? WriteMode.Append : WriteMode.Merge, [.. some, added], random, isPartitioned),
            7 => Load(model with { Rows = [] }, WriteMode.Overwrite, [.. model.Columns], random, isPartitioned),
            8 => Load(new Model([], []), WriteMode.Overwrite, ["id", added, "town"], random, isPartitioned),
            9 => TableCompaction.Run(_lake["t"], new TableJob()).IsCommitted ? model : null,
            _ => TableRestore.Run(_lake["t"], new ReadOptions { Version = earlier }, new TableJob()).IsCommitted ? _history[earlier] : null,
        };
    }

    private Model Load(Model model, WriteMode mode, string[] columns, Random random, bool isPartitioned)
    {
        var ids = Enumerable.Range(0, random.Next(1, 12)).Select(_ => random.Next(30)).Distinct();
        var rows = ids.Select(id => columns.ToImmutableDictionary(name => name, name => Cell(name, id, random))).ToList();
        var lines = rows.Select(row => string.Join(',', columns.Select(name => row[name])));
        _lake.Write("in.csv", string.Join('\n', [string.Join(',', columns), .. lines]));
        var schema = string.Join(", ", columns.Select(name => $"{name} {(name == "town" ? "text" : "long")}"));
        var definition = new LoadDefinition
        {
            Source = "in.csv",
            Target = "t",
            Mode = mode,
            Key = ["id"],
            MergeSchema = true,
            PartitionBy = isPartitioned ? ["town"] : [],
            Read = new ReadOptions { Schema = schema, HasHeader = true, Delimiter = "," },
        };
        var result = new LoadJob(definition, _lake.Resolver) { MergeMemoryBytes = random.Next(2) == 0 ? 400 : 1 << 20 }.Run();
        Assert.Equal((_history.Count, rows.Count), (result.Version, result.RowsLoaded));

        var updates = rows.Where(row => mode == WriteMode.Merge && model.Rows.Any(old => old["id"] == row["id"])).ToList();
        var kept = model.Rows.Select(old => updates.Find(row => row["id"] == old["id"]) is { } update ? old.SetItems(update) : old);
        return new Model([.. model.Columns.Union(columns)], [.. kept, .. rows.Except(updates)]);
    }

    private sealed record Model(IReadOnlyList<string> Columns, IReadOnlyList<Row> Rows)
    {
        public IEnumerable<string> Lines => Sorted(Rows.Select(row => Columns.Select(name => row.GetValueOrDefault(name))));
    }
}
