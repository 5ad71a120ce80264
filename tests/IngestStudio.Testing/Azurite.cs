using System.Diagnostics;

namespace IngestStudio.Testing;

/// <summary>The Azure Storage emulator, in memory and on loopback: one for the test process.</summary>
public static class Azurite
{
    public const string Account = "contoso";

    public static readonly string Key = Convert.ToBase64String("a key for the emulator alone"u8);

    private static readonly Lazy<string> Endpoint = new(Start);

    /// <summary>Starts it, the first time.</summary>
    public static string Url => $"{Endpoint.Value}/{Account}";

    public static string ConnectionString => $"AccountName={Account};AccountKey={Key};BlobEndpoint={Url}";

    private static string Start()
    {
        // It ends when its input does, and so with this process, however that ends.
        const string Script = "process.stdin.on('end', () => process.exit()).resume(); require('azurite/dist/src/blob/main.js');";
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!Directory.Exists(Path.Join(folder.FullName, "node_modules", "azurite")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Azurite is not installed. Run: npm install --prefix tests");
        }

        string[] arguments =
        [
            "-e", Script, "--", "azurite", "--blobHost", "127.0.0.1", "--blobPort", "0",
            "--inMemoryPersistence", "--skipApiVersionCheck", "--disableTelemetry", "--silent",
        ];
        var node = Process.Start(new ProcessStartInfo("node", arguments)
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["AZURITE_ACCOUNTS"] = $"{Account}:{Key}" },
        })!;
        AppDomain.CurrentDomain.ProcessExit += (_, _) => node.Kill();
        while (node.StandardOutput.ReadLine() is { } line)
        {
            if (line.Split("successfully listens on ") is [_, var url])
            {
                return url.Trim();
            }
        }

        throw new InvalidOperationException("Azurite ended before it listened.");
    }
}
