using System.Text.Json;
using System.Text.Json.Serialization;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Develop;

public enum CellLanguage
{
    TSql,
    DuckDb,
    Markdown,

    /// <summary>Imported code, such as Python, that is kept but cannot run.</summary>
    Other,
}

/// <param name="Chart">The chart's settings as a URL's query, or null for the suggested chart.</param>
public sealed record ResultView(bool ShowsChart = false, string? Chart = null);

public sealed record Cell(CellLanguage Language, string Text)
{
    /// <summary>Such as <c>python</c>, for <see cref="CellLanguage.Other"/>.</summary>
    public string? OtherLanguage { get; init; }

    public ResultView View { get; init; } = new();

    internal bool IsSql => Language is CellLanguage.TSql or CellLanguage.DuckDb;
}

/// <summary>What is stored of a notebook, or of a script, which has one cell. Results are never stored.</summary>
internal sealed record Document(bool IsNotebook, IReadOnlyList<Cell> Cells)
{
    public const int MaxCells = 300;
    public const int MaxCellLength = 1_000_000;

    private const int CurrentFormatVersion = 1;

    public static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public static Document Script(CellLanguage dialect, string text) => new(IsNotebook: false, [new Cell(dialect, text)]);

    /// <param name="name">What an error names.</param>
    public static Document Parse(string json, string name)
    {
        try
        {
            return FormatVersions.IsNewer(json, CurrentFormatVersion)
                ? throw new DevelopException(FormatVersions.Refusal(name))
                : JsonSerializer.Deserialize<Document>(json, Json) ?? throw new JsonException("It is empty.");
        }
        catch (JsonException error)
        {
            throw new DevelopException($"{name} is damaged. {error.Message}");
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, Json);
}

internal sealed class DevelopException(string message) : StudioException(message);
