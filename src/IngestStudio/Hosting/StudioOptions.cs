namespace IngestStudio.Hosting;

internal sealed record StudioOptions
{
    public const string DefaultUrl = "http://127.0.0.1:5170";
    public const int DefaultConcurrentLoads = 2;

    /// <summary>The lake's folder, or null for the demo lake.</summary>
    public string? Lake { get; init; }

    public string? Urls { get; init; }

    /// <summary>Where users reach the studio, for links in messages that leave it.</summary>
    public string? PublicUrl { get; init; } = Environment.GetEnvironmentVariable("INGESTSTUDIO_PUBLIC_URL");

    /// <summary>none, token or entra. Null leaves it to the settings and the addresses.</summary>
    public string? SignIn { get; init; }

    /// <summary>These win over the environment's.</summary>
    public Dictionary<string, string?> Settings { get; init; } = [];

    /// <summary>Where state lives.</summary>
    public string Home { get; init; } = DefaultHome;

    /// <summary>The catalog's folder, or null for the one that <see cref="WarehouseFolder"/> finds.</summary>
    public string? Warehouse { get; init; }

    /// <summary>The storage account whose URLs name paths in the lake.</summary>
    public string? Account { get; init; }

    public string WarehouseFolder => Warehouse
        ?? (Environment.GetEnvironmentVariable("INGESTSTUDIO_WAREHOUSE") is { Length: > 0 } folder ? folder : Path.Join(Home, "warehouse"));

    /// <summary>How many loads run at once. Each uses all cores, so the others wait their turn.</summary>
    public int MaxConcurrentLoads { get; init; } = DefaultConcurrentLoads;

    /// <summary>A node that reads slices and runs loads and streams, and serves no pages.</summary>
    public bool IsWorker { get; init; }

    /// <summary>Where other nodes reach this one. Default: loopback.</summary>
    public string? ClusterAddress { get; init; }

    /// <summary>Default: the usual one with an address, else any.</summary>
    public int? ClusterPort { get; init; }

    /// <summary>What schedules, retries and sign-ins go by.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The length of the demo's large file: about 300 MB.</summary>
    public int DemoLargeFileRows { get; init; } = 3_500_000;

    /// <summary>Null unless <see cref="PublicUrl"/> is set.</summary>
    public string? LinkTo(string page) => string.IsNullOrWhiteSpace(PublicUrl) ? null : PublicUrl.Trim().TrimEnd('/') + page;

    public static string DefaultHome => Environment.GetEnvironmentVariable("INGESTSTUDIO_HOME") is { Length: > 0 } home
        ? Path.GetFullPath(home)
        : Path.Join(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
                "ingeststudio");
}
