namespace IngestStudio.Formats.Tests.Repair;

/// <summary>Sound rows for the repairs to learn their shapes from.</summary>
internal static class Shipments
{
    public const string Header = "day,code,crates,hour,port,remark\n";

    private static readonly string[] Ports = ["Gent", "La Spezia", "Cork", "Port Said", "Bergen"];
    private static readonly string[] Remarks =
        ["held at the gate", "\"wet, but whole\"", "left on the quay", "\"late, seal broken\"", "all in order"];

    public static IEnumerable<string> Rows(int count, int seed = 1)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, count).Select(_ => string.Join(',',
            $"2024-03-{random.Next(10, 29)}", $"{(char)random.Next('A', 'Z')}X-{random.Next(100, 999)}", random.Next(1, 30),
                random.Next(24),
            Ports[random.Next(Ports.Length)], Remarks[random.Next(Remarks.Length)])).ToList();
    }

    /// <summary>A file in which <paramref name="row"/> is the 21st row, on line 22.</summary>
    public static string Around(string row) => Header + string.Join('\n', [.. Rows(20), row, .. Rows(20, seed: 2)]) + "\n";
}
