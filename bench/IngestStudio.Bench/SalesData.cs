using IngestStudio.Demo;

namespace IngestStudio.Bench;

/// <summary>The inputs, each generated on first use and then kept.</summary>
internal sealed class SalesData(string folder)
{
    public const long Rows = 5_000_000;
    private static readonly DateOnly FirstDay = new(2025, 1, 1);
    private static readonly SalesGenerator Generator = new(seed: 7);

    public string Output => Path.Join(folder, "output");

    public string OneFile => Made("sales.csv", path => WriteCsv(path, [.. SalesGenerator.Spread(FirstDay, 31, Rows)]));

    public string TenTimes => Made("sales-50m.csv", path => WriteCsv(path, [.. SalesGenerator.Spread(FirstDay, 310, Rows * 10)]));

    public string Days => Made("days", path =>
    {
        Directory.CreateDirectory(path);
        foreach (var day in SalesGenerator.Spread(FirstDay, 31, Rows))
            WriteCsv(Path.Join(path, $"{day.Day:yyyyMMdd}.csv"), [day]);
    });

    public string ManyFiles => Made("many", path =>
    {
        for (var i = 0; i < 100_000; i++)
        {
            var folder = Directory.CreateDirectory(Path.Join(path, $"day={i / 1000}"));
            File.WriteAllText(Path.Join(folder.FullName, $"events-{i}.csv"), $"id\n{i}\n");
        }
    });

    /// <summary>The id is quoted, and the store is a name with a comma, which now and then has quotes and a line break too.</summary>
    public string Quoted => Made("quoted.csv", path => Rewrite(path, (line, number) =>
    {
        var (first, last) = (line.IndexOf(','), line.LastIndexOf(','));
        return $"\"{line[..first]}\"{line[first..last]},\"Store {line[(last + 1)..]}, "
            + $"{(number % 100 == 0 ? "\"\"Annex\"\"\nfloor 2" : "ground floor")}\"";
    }));

    /// <summary>Every thousandth row has a field too many or too few.</summary>
    public string BadRows => Made("bad-rows.csv", path => Rewrite(path, (line, number) =>
        number % 1000 != 0 ? line : number % 2000 == 0 ? line + ",surplus" : line[..line.LastIndexOf(',')]));

    public string Parquet =>
        Made("sales.parquet", path => DuckDb.Execute($"COPY (FROM {DuckDb.Literal(OneFile)}) TO {DuckDb.Literal(path)} (FORMAT parquet)"));

    public string JsonLines =>
        Made("sales.jsonl", path => DuckDb.Execute($"COPY (FROM {DuckDb.Literal(OneFile)}) TO {DuckDb.Literal(path)} (FORMAT json)"));

    private static void WriteCsv(string path, IReadOnlyList<(DateOnly Day, int Rows)> days)
    {
        using var file = File.Create(path);
        Generator.WriteCsv(file, days);
    }

    private void Rewrite(string path, Func<string, int, string> change) =>
        File.WriteAllLines(path, File.ReadLines(OneFile).Select((line, number) => number == 0 ? line : change(line, number)));

    private string Made(string name, Action<string> make)
    {
        var path = Path.Join(Directory.CreateDirectory(folder).FullName, name);
        if (!Path.Exists(path))
        {
            make(path + ".partial");
            Directory.Move(path + ".partial", path);
        }

        return path;
    }
}
