using System.Globalization;
using System.Text.Json;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>A checkpoint all of whose parts are there.</summary>
internal sealed record Checkpoint(long Version, IReadOnlyList<LakeFile> Parts);

/// <summary>A commit, or a part of a checkpoint. Not a tuple: a query over those costs each command 20 ms of compiling.</summary>
internal sealed record LogFile(long Version, bool IsCommit, LakeFile File);

/// <summary>What a table's log folder holds, in ascending order.</summary>
internal sealed record LogListing(IReadOnlyList<LogFile> Commits, IReadOnlyList<Checkpoint> Checkpoints)
{
    /// <summary>-1 if there is no version.</summary>
    public long Newest => Math.Max(Commits is [.., var commit] ? commit.Version : -1, Checkpoints is [.., var last] ? last.Version : -1);
}

/// <summary>The files of a table's log.</summary>
internal sealed class DeltaLog(LakeLocation table)
{
    public const string FolderName = "_delta_log";

    private const int VersionDigits = 20;

    private readonly LakeLocation _folder = table.Combine(FolderName);

    public bool Exists() => Entries().Any();

    /// <summary>The listing alone decides, so a stale or damaged <c>_last_checkpoint</c> does no harm.</summary>
    public LogListing List()
    {
        // Names start with the version, padded with zeros.
        var entries = Entries().OrderBy(entry => entry.File.Entry.Path.Name, StringComparer.Ordinal).ToList();
        var parts = entries.FindAll(entry => !entry.IsCommit && entry.File.Length > 0);
        return new LogListing(entries.FindAll(entry => entry.IsCommit), parts.Count == 0 ? [] : WholeCheckpoints(parts));
    }

    public LakeFile? FindCommit(long version) => CommitAt(version).FindFile();

    /// <summary>The actions of a version, or null if nobody has committed it.</summary>
    public List<LogAction>? TryRead(long version) => FindCommit(version) is { } commit ? Read(commit) : null;

    public List<LogAction> Read(LakeFile commit) => [.. Stream(commit)];

    /// <summary>Parses no further than is asked for.</summary>
    public IEnumerable<LogAction> Stream(LakeFile commit)
    {
        using var reader = new StreamReader(commit.OpenRead(), bufferSize: 1 << 16);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (!string.IsNullOrWhiteSpace(line))
                yield return Parse(line, commit, number);
        }
    }

    public LakeLocation FileAt(long version, string extension) =>
        _folder.Combine($"{version.ToString($"D{VersionDigits}", CultureInfo.InvariantCulture)}.{extension}");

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

    private static List<Checkpoint> WholeCheckpoints(List<LogFile> entries) =>
    [
        .. from entry in entries
           let name = entry.File.Entry.Path.Name
           let parts = name.Split('.') is [_, _, _, var count, _] && int.TryParse(count, CultureInfo.InvariantCulture, out var n) ? n : 1
           group entry.File by (entry.Version, Parts: parts, Name: parts == 1 ? name : "") into files
           where files.Count() == files.Key.Parts
           select new Checkpoint(files.Key.Version, [.. files]),
    ];

    private LakeLocation CommitAt(long version) => FileAt(version, "json");

    private LogAction Parse(string line, LakeFile file, int number)
    {
        try
        {
            return JsonSerializer.Deserialize(line, LogJson.Default.LogAction) ?? throw new JsonException("The action is null.");
        }
        catch (JsonException error)
        {
            throw new DeltaException(table, $"line {number} of {FolderName}/{file.Entry.Path.Name} is damaged. {error.Message}", error);
        }
    }

    private IEnumerable<LogFile> Entries()
    {
        foreach (var entry in table.Store.ListIfPresent(_folder.Path))
        {
            if (!entry.IsFolder
                && entry.Path.Name.Split('.') is [{ Length: VersionDigits } digits, .. var rest]
                && rest is ["json"] or ["checkpoint", .., "parquet" or "json"]
                && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var version))
            {
                yield return new LogFile(version, rest is ["json"], new LakeFile(table.Store, entry));
            }
        }
    }
}
