using IngestStudio.Bench;

// The same executable is DuckDB's process and the bare consumer's, so that both sides pay for starting .NET.
if (args is [DuckDb.Verb, var sql])
{
    DuckDb.Execute(sql);
    return 0;
}

if (args is [EventStream.Verb, var servers])
{
    Console.WriteLine(EventStream.OnlyParse(servers));
    return 0;
}

if (args is not [var product, var folder, .. var picked])
{
    Console.Error.WriteLine("Usage: bench/run [ROW...]");
    return 2;
}

var benchmark = new Benchmark(Path.GetFullPath(product), new SalesData(Path.GetFullPath(folder)));
Console.WriteLine("| Row | Ours | Compared with | Ratio | Target | Size ratio | Peak memory |");
Console.WriteLine("|---|---|---|---|---|---|---|");
foreach (var (name, measure) in benchmark.Rows.Where(row => picked.Length == 0 || picked.Any(word => Picks(word, row.Name))))
    Console.WriteLine($"| `{name}` | {measure()} |");
return 0;

static bool Picks(string word, string row) => row == word || row.StartsWith($"{word}-", StringComparison.Ordinal);
