using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Loads;

namespace IngestStudio.SavedLoads;

/// <summary>A saved load as text that suits version control: indented, in a fixed order, and without its secret.</summary>
internal static class LoadDocument
{
    public const int MaxBytes = 1 << 20;

    private static readonly JsonSerializerOptions Json = new(LoadDefinition.Json)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    public static string ToJson(this SavedLoad load) =>
        JsonSerializer.Serialize(load with { Webhook = FailureWebhook.Conceal(load.Webhook) }, Json) + "\n";

    public static string FileName(this SavedLoad load) => $"{load.Name}.load.json";

    /// <summary>A link that downloads the document.</summary>
    public static string ToDataUrl(this SavedLoad load) =>
        $"data:application/json;base64,{Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes(load.ToJson()))}";

    /// <summary>Reads a document that was checked when it was stored.</summary>
    public static SavedLoad OfStored(string json, string name) => FormatVersions.IsNewer(json, SavedLoad.CurrentFormatVersion)
        ? throw new HostException(FormatVersions.Refusal($"The saved load {name}"))
        : JsonSerializer.Deserialize<SavedLoad>(json, LoadDefinition.Json)!;

    /// <exception cref="OptionException">The text is not a saved load that this version can run.</exception>
    public static SavedLoad Parse(string json, string file)
    {
        if (FormatVersions.IsNewer(json, SavedLoad.CurrentFormatVersion))
            throw new OptionException(FormatVersions.Refusal($"{file}: the saved load"));
        try
        {
            var load = JsonSerializer.Deserialize<SavedLoad>(json, Json) ?? throw new OptionException("This is not a saved load.");
            load.Validate();
            return load;
        }
        catch (JsonException error)
        {
            throw new OptionException($"{file}, line {error.LineNumber + 1}: this is not a saved load. {Api.ApiProblems.Explain(error)}");
        }
        catch (OptionException error)
        {
            throw new OptionException($"{file}: {error.Message}");
        }
    }

    public static void CheckSize(long bytes, string file)
    {
        if (bytes > MaxBytes)
            throw new OptionException($"{file}: a saved load has at most 1 MiB.");
    }
}
