using System.IO.Compression;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;
using IngestStudio.Loads;

namespace IngestStudio.Demo;

/// <summary>The first days of the demo's sales again: one compressed, and three as the versions of a Delta table.</summary>
internal static class DemoCopies
{
    public static void Write(string root)
    {
        using (var day = File.OpenRead(Path.Join(root, Day(1))))
        using (var packed = new GZipStream(DemoLake.CreateFile(root, DemoLake.CompressedFile), CompressionLevel.Fastest))
            day.CopyTo(packed);

        var lake = LakeResolver.Within(new LocalStore(root));
        foreach (var day in Enumerable.Range(1, 3))
            new LoadJob(new() { Source = Day(day), Target = DemoLake.Table, Mode = WriteMode.Append }, lake) { User = "demo" }.Run();
    }

    private static string Day(int day) => $"{DemoLake.SalesMonth}/sales-202504{day:00}.csv";
}
