using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace IngestStudio.Delta;

/// <summary>One line of a commit file. Exactly one member is set; actions that we do not know leave all null.</summary>
internal sealed record LogAction(
    JsonElement? CommitInfo = null,
    Protocol? Protocol = null,
    TableMetadata? MetaData = null,
    AppTransaction? Txn = null,
    RemoveFile? Remove = null,
    AddFile? Add = null,
    DomainMetadata? DomainMetadata = null,
    Sidecar? Sidecar = null);

internal sealed record DomainMetadata(string Domain, string? Configuration = null, bool Removed = false);

/// <summary>A file that holds some of a checkpoint's file actions.</summary>
internal sealed record Sidecar(string Path);

internal sealed record Protocol(
    int MinReaderVersion,
    int MinWriterVersion,
    IReadOnlyList<string>? ReaderFeatures = null,
    IReadOnlyList<string>? WriterFeatures = null);

/// <param name="SchemaString">Empty in the first version of a table that was created before its columns were known.</param>
internal sealed record TableMetadata(
    string Id,
    [Optional, DefaultParameterValue("")] string SchemaString,
    IReadOnlyList<string> PartitionColumns,
    FileFormat? Format = null,
    IReadOnlyDictionary<string, string?>? Configuration = null,
    long? CreatedTime = null,
    string? Name = null,
    string? Description = null)
{
    public string? Setting(string key) => Configuration?.GetValueOrDefault(key);

    public bool IsOn(string key) => string.Equals(Setting(key), "true", StringComparison.OrdinalIgnoreCase);
}

internal sealed record FileFormat(string Provider, IReadOnlyDictionary<string, string?>? Options = null);

/// <summary>How far an application has come, stored with the rows that took it there.</summary>
internal sealed record AppTransaction(string AppId, long Version, long? LastUpdated = null);

/// <param name="Path">A URI, usually relative to the table.</param>
/// <param name="Stats">JSON text.</param>
internal sealed record AddFile(
    string Path,
    long Size,
    IReadOnlyDictionary<string, string?>? PartitionValues = null,
    long ModificationTime = 0,
    bool DataChange = true,
    string? Stats = null,
    DeletionVector? DeletionVector = null,
    IReadOnlyDictionary<string, string?>? Tags = null)
{
    /// <summary>The number of rows that are not deleted, if the statistics give it.</summary>
    public long? CountRows() => CountStoredRows() - (DeletionVector?.Cardinality ?? 0);

    /// <summary>Equal for the files of one partition.</summary>
    public string PartitionKey() => string.Concat((PartitionValues?.AsEnumerable() ?? [])
        .OrderBy(value => value.Key, StringComparer.OrdinalIgnoreCase).Select(value => $"{value.Value?.Length ?? 0}:{value.Value}"));

    private long? CountStoredRows()
    {
        try
        {
            return string.IsNullOrEmpty(Stats) ? null : JsonSerializer.Deserialize(Stats, LogJson.Default.RowStatistics)?.NumRecords;
        }
        catch (JsonException)
        {
            // Statistics are optional, so broken ones count as none.
            return null;
        }
    }
}

internal sealed record RemoveFile(
    string Path,
    long? DeletionTimestamp = null,
    bool DataChange = true,
    bool? ExtendedFileMetadata = null,
    IReadOnlyDictionary<string, string?>? PartitionValues = null,
    long? Size = null,
    DeletionVector? DeletionVector = null);

/// <summary>Where to find the numbers of a data file's deleted rows.</summary>
internal sealed record DeletionVector(
    string StorageType, string PathOrInlineDv, int? Offset = null, int SizeInBytes = 0, long Cardinality = 0)
{
    public string UniqueId() => $"{StorageType}{PathOrInlineDv}@{Offset}";
}

internal sealed record RowStatistics(long? NumRecords = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(LogAction))]
[JsonSerializable(typeof(RowStatistics))]
internal sealed partial class LogJson : JsonSerializerContext;
