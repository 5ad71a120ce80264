using System.Text.Json;
using System.Text.Json.Serialization;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>What happens when the target table exists.</summary>
public enum WriteMode
{
    Error,
    Append,
    Overwrite,
    Ignore,

    /// <summary>Updates the rows whose <see cref="LoadDefinition.Key"/> the source has, and inserts the others.</summary>
    Merge,
}

public enum BadRowPolicy
{
    /// <summary>Keep them, with file, line and reason, in the table's <c>_rejects</c> folder.</summary>
    Quarantine,
    Drop,
    Fail,
}

/// <summary>Everything about a load. The dialog, the API and the command line all build this.</summary>
public sealed record LoadDefinition
{
    public const int CurrentFormatVersion = 1;

    /// <summary>How definitions, results and rejected rows are stored and sent.</summary>
    internal static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>The address of a file, folder, glob or Delta table.</summary>
    public required string Source { get; init; }

    /// <summary>The address of the Delta table's folder.</summary>
    public required string Target { get; init; }

    public ReadOptions Read { get; init; } = ReadOptions.Detect;

    public WriteMode Mode { get; init; }

    public BadRowPolicy OnBadRows { get; init; }

    public IReadOnlyList<string> PartitionBy { get; init; } = [];

    /// <summary>For a merge: the columns that identify a row.</summary>
    public IReadOnlyList<string> Key { get; init; } = [];

    /// <summary>Lets an append or a merge add columns to the table.</summary>
    public bool MergeSchema { get; init; }
}
