namespace IngestStudio.Hosting;

internal sealed record StudioOptions
{
    public const string DefaultUrl = "http://127.0.0.1:5170";

    /// <summary>The lake's folder, or null for the demo lake.</summary>
    public string? Lake { get; init; }

    public string? Urls { get; init; }

    /// <summary>Where state lives.</summary>
    public string Home { get; init; } = DefaultHome;

    public static string DefaultHome => Environment.GetEnvironmentVariable("INGESTSTUDIO_HOME") is { Length: > 0 } home
        ? Path.GetFullPath(home)
        : Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "ingeststudio");
}
