using System.Globalization;
using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>What a table's log folder holds.</summary>
/// <param name="Commits">In ascending order.</param>
/// <param name="LastCheckpoint">The version of the newest checkpoint, or -1.</param>
internal sealed record LogListing(IReadOnlyList<(long Version, LakeFile File)> Commits, long LastCheckpoint);

/// <summary>The files of a table's log: the only part of the protocol that does I/O.</summary>
internal sealed class DeltaLog(LakeLocation table)
{
    public const string FolderName = "_delta_log";

    private const int VersionDigits = 20;

    private readonly LakeLocation _folder = table.Combine(FolderName);

    public bool Exists() => Entries().Any();

    public LogListing List()
    {
        var entries = Entries().OrderBy(entry => entry.Version).ToList();
        return new LogListing(
            [.. entries.Where(entry => entry.IsCommit).Select(entry => (entry.Version, entry.File))],
            entries.Where(entry => !entry.IsCommit).Select(entry => entry.Version).LastOrDefault(-1));
    }

    /// <summary>The actions of a version, or null if nobody has committed it.</summary>
    public List<LogAction>? TryRead(long version) =>
        CommitAt(version).Find() is { IsFolder: false } entry ? Read(new LakeFile(table.Store, entry)) : null;

    public List<LogAction> Read(LakeFile commit)
    {
        using var reader = new StreamReader(commit.OpenRead(), bufferSize: 1 << 16);
        var (actions, number) = (new List<LogAction>(), 1);
        try
        {
            for (; reader.ReadLine() is { } line; number++)
            {
                if (!string.IsNullOrWhiteSpace(line))
                {
                    actions.Add(
                        JsonSerializer.Deserialize(line, LogJson.Default.LogAction) ?? throw new JsonException("The action is null."));
                }
            }
        }
        catch (JsonException error)
        {
            throw new DeltaException(table, $"line {number} of {FolderName}/{commit.Entry.Path.Name} is damaged. {error.Message}", error);
        }

        return actions;
    }

    /// <summary>False if the version is taken.</summary>
    public bool TryWrite(long version, IEnumerable<LogAction> actions)
    {
        using var file = table.Store.Create(CommitAt(version).Path);
        using (var json = new Utf8JsonWriter(file.Content, ValueText.ReadableJson))
        {
            foreach (var action in actions)
            {
                JsonSerializer.Serialize(json, action, LogJson.Default.LogAction);
                json.Reset();
                file.Content.WriteByte((byte)'\n');
            }
        }

        return file.TryPublish();
    }

    private LakeLocation CommitAt(long version) =>
        _folder.Combine(version.ToString($"D{VersionDigits}", CultureInfo.InvariantCulture) + ".json");

    private IEnumerable<(long Version, bool IsCommit, LakeFile File)> Entries()
    {
        if (table.Find() is not { IsFolder: true } || _folder.Find() is not { IsFolder: true })
            yield break;
        foreach (var entry in table.Store.List(_folder.Path))
        {
            if (!entry.IsFolder
                && entry.Path.Name.Split('.') is [{ Length: VersionDigits } digits, .. var rest]
                && rest is ["json"] or ["checkpoint", .., "parquet" or "json"]
                && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var version))
            {
                yield return (version, rest is ["json"], new LakeFile(table.Store, entry));
            }
        }
    }
}
