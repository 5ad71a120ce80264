using System.Text.Json;
using System.Text.Json.Serialization;
using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Topics;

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

    /// <summary>Load what can be read of them, with their raw text in the column <c>_corrupt_record</c>.</summary>
    Permissive,
    Drop,
    Fail,
}

/// <summary>Everything about a load. The dialog, the API and the command line all build this.</summary>
public sealed record LoadDefinition
{
    internal const int CurrentFormatVersion = 1;

    /// <summary>How definitions, results and rejected rows are stored and sent.</summary>
    internal static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>
    /// The address of a file, folder, glob or Delta table, <c>db:CONNECTION/schema.table</c> or <c>topic:CONNECTION/name</c>.
    /// </summary>
    public required string Source { get; init; }

    /// <summary>With the source <c>db:CONNECTION</c>: the SELECT that the database runs.</summary>
    public string? Query { get; init; }

    /// <summary>The address of the Delta table's folder, or <c>db:CONNECTION/schema.table</c>.</summary>
    public required string Target { get; init; }

    /// <summary>Creates a database's table if it does not exist. A Delta table always is.</summary>
    public bool CreateTable { get; init; }

    public ReadOptions Read { get; init; } = ReadOptions.Detect;

    public IReadOnlyList<LoadStep> Steps { get; init; } = [];

    /// <summary>Adds the columns <c>ingestion_timestamp</c>, <c>source_file</c> and <c>source_system</c>.</summary>
    public bool Metadata { get; init; }

    /// <summary>The value of <c>source_system</c>. Default: the source's address.</summary>
    public string? SourceSystem { get; init; }

    public WriteMode Mode { get; init; }

    public BadRowPolicy OnBadRows { get; init; }

    /// <summary>With more bad rows than this, nothing is committed.</summary>
    public long? MaxBadRows { get; init; }

    /// <summary>With a greater share of bad rows than this, from 0 to 100, nothing is committed.</summary>
    public double? MaxBadPercent { get; init; }

    /// <summary>Loads only the rows whose value in this column is above the highest that the table has.</summary>
    public string? Watermark { get; init; }

    /// <summary>Loads only the files that no earlier load with this option has put into the table.</summary>
    public bool NewFilesOnly { get; init; }

    /// <summary>Keeps loading new files, or a topic's events, as they come.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Watch { get; init; }

    /// <summary>For a load that watches, takes new files only or reads a topic. Null: the defaults.</summary>
    public StreamOptions? Stream { get; init; }

    public IReadOnlyList<string> PartitionBy { get; init; } = [];

    /// <summary>For a merge: the columns that identify a row.</summary>
    public IReadOnlyList<string> Key { get; init; } = [];

    /// <summary>Lets an append or a merge add columns to the table.</summary>
    public bool MergeSchema { get; init; }

    internal bool ReadsTopic => TopicAddress.Is(Source);

    /// <summary>Whether it runs in batches, from a checkpoint.</summary>
    internal bool IsStream => NewFilesOnly || Watch || ReadsTopic;

    internal StreamOptions Streaming => Stream ?? new();

    internal NewColumnPolicy NewColumns => Stream?.NewColumns ?? (Watch || MergeSchema ? NewColumnPolicy.Add : NewColumnPolicy.Fail);

    /// <summary>Only an append or a merge can be incremental, so that is what the default mode means there.</summary>
    internal LoadDefinition Effective =>
        this is { IsIncremental: true, Mode: WriteMode.Error } ? this with { Mode = WriteMode.Append } : this;

    internal bool IsIncremental => Watermark is not null || IsStream;

    internal bool KeepsRejects => OnBadRows is BadRowPolicy.Quarantine or BadRowPolicy.Permissive;

    internal bool ReplacesSchema => Mode == WriteMode.Overwrite && MergeSchema;

    /// <summary>Checks what can be checked without source and target.</summary>
    /// <exception cref="OptionException">A setting is wrong, or contradicts another.</exception>
    internal void Validate()
    {
        var fault = this switch
        {
            { FormatVersion: > CurrentFormatVersion } => "This load was defined by a newer version of IngestStudio.",
            { Mode: WriteMode.Merge, Key: [] } => "A merge needs at least one key column.",
            { IsIncremental: true, Mode: WriteMode.Overwrite or WriteMode.Ignore } =>
                "An incremental load appends or merges; it cannot overwrite or ignore.",
            { Query: not null } when !DatabaseAddress.Is(Source) => "A query needs a database as its source: db:CONNECTION.",
            { Stream: not null, IsStream: false } => "Stream settings need a load that watches, takes new files only or reads a topic.",
            { IsStream: true } when DatabaseAddress.Is(Source) => "A database has no files. Use a watermark column instead.",
            { Stream.EventTime: not null } when DatabaseAddress.Is(Target) => "Event time and windows need a Delta table as the target.",
            { Stream.EventTime.Window: not null } and ({ Mode: WriteMode.Merge } or { Watermark: not null }) =>
                "Windows are written as their output says, so the load takes no merge mode and no watermark column.",
            _ when TopicAddress.Is(Target) => "A topic can be a load's source, but not its target.",
            { MaxBadRows: < 0 } => "The most bad rows allowed cannot be negative.",
            { MaxBadPercent: not (null or (>= 0 and <= 100)) } => "The share of bad rows allowed must be between 0 and 100 percent.",
            _ => null,
        };
        if (fault is not null)
            throw new OptionException(fault);
        Read.Validate();
        Stream?.Validate();
    }
}
