using IngestStudio.Hosting;

namespace IngestStudio.Demo;

/// <summary>The lake that the studio opens when it is given none.</summary>
internal static class DemoLake
{
    /// <summary>A folder with one sales file a day, <see cref="BrokenFile"/> among them.</summary>
    public const string SalesMonth = "raw/sales/2025-04";

    /// <summary>The day that has lost its header and every line end.</summary>
    public const string BrokenFile = $"{SalesMonth}/sales-20250417.csv";

    /// <summary>Has a few ragged and badly quoted rows near its top.</summary>
    public const string MalformedFile = "raw/suppliers/deliveries.csv";

    public const string LargeFile = "raw/sales-history/sales-2024.csv";

    public const string ParquetFolder = "raw/sales-parquet";

    /// <summary>Nested JSON about some of the customers in <see cref="ParquetFolder"/>.</summary>
    public const string Profiles = "raw/web-shop/profiles.json";

    public const string CompressedFile = "raw/sales-archive/sales-20250401.csv.gz";

    /// <summary>A Delta table with three versions.</summary>
    public const string Table = "silver/daily-sales";

    public const int Seed = 2025;

    public static string FolderIn(string home) => Path.Join(home, "demo-lake");

    /// <summary>Generates the lake unless its folder exists, and returns the folder. From then on it is the user's.</summary>
    public static string Ensure(string home, int largeFileRows)
    {
        var folder = FolderIn(home);
        using var onlyGenerator = FileLock.Take(Path.Join(home, "locks", "demo-lake"));
        if (Directory.Exists(folder))
            return folder;

        // Made beside its place and then renamed, so that a killed first start leaves no half lake.
        var draft = folder + ".partial";
        try
        {
            DeleteIfPresent(draft);
            foreach (var container in new[] { "raw", "bronze", "silver", "gold" })
                Directory.CreateDirectory(Path.Join(draft, container));
            DemoSales.Write(draft, largeFileRows);
            DemoExports.Write(draft);
            DemoDocuments.Write(draft);
            DemoCopies.Write(draft);
            Directory.Move(draft, folder);
            return folder;
        }
        catch (Exception error) when (error.GetBaseException() is IOException or UnauthorizedAccessException)
        {
            DeleteIfPresent(draft);
            throw new HostException(
                $"{folder}: the demo lake, which needs about 350 MB, could not be written: {error.GetBaseException().Message}", error);
        }
    }

    public static FileStream CreateFile(string root, string address)
    {
        var path = Path.Join(root, address);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return File.Create(path);
    }

    private static void DeleteIfPresent(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
    }
}
