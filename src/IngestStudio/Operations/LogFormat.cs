using System.Text.RegularExpressions;
using IngestStudio.Hosting;

namespace IngestStudio.Operations;

/// <summary>Logs are text for a person at a terminal, or a JSON object a line for a collector.</summary>
internal static partial class LogFormat
{
    public const string Variable = "INGESTSTUDIO_LOG_FORMAT";

    private static bool IsJson => Environment.GetEnvironmentVariable(Variable)?.ToLowerInvariant() switch
    {
        null or "" or "text" => false,
        "json" => true,
        var other => throw new HostException($"{Variable} is '{other}'. Use text or json."),
    };

    public static void UseChosenLogFormat(this WebApplicationBuilder builder)
    {
        if (!IsJson)
            return;
        builder.Configuration["Logging:LogLevel:IngestStudio"] ??= "Information";
        builder.Logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", true));
    }

    /// <summary>A line for a person, which would spoil a log of JSON.</summary>
    public static void Hint(string line)
    {
        if (!IsJson)
            Console.Error.WriteLine(line);
    }

    /// <summary>An address or a message without the passwords and queries of its URLs. A query may be a SAS.</summary>
    public static string WithoutSecrets(string text) => UrlSecret().Replace(text, "***");

    [GeneratedRegex(@"(?<=://[^\s/:@]*:)[^\s/]+(?=@)|(?<=://[^\s?]*\?)[^\s'""]*=[^\s'""]*")]
    private static partial Regex UrlSecret();
}
