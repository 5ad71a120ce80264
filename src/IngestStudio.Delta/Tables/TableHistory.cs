using System.Globalization;
using System.Text.Json;
using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>The commits that are still in a table's log.</summary>
internal static class TableHistory
{
    /// <summary>Newest first. A commit is read only when it is reached, so take what is needed.</summary>
    /// <exception cref="DeltaException">There is no table, or a commit is damaged.</exception>
    public static IEnumerable<TableCommit> Read(LakeLocation table, CancellationToken cancellation = default)
    {
        var log = new DeltaLog(table);
        return DeltaTable.List(table).Commits.Reverse().Select(commit =>
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var info = log.Stream(commit.File).Select(action => action.CommitInfo).FirstOrDefault(info => info is not null);
                return Describe(commit.Version, commit.File, info ?? default);
            }
            catch (LakeException error) when (error.Fault == LakeFault.NotFound)
            {
                // It has been cleaned from the log since the listing, and so have those before it.
                return null;
            }
        }).TakeWhile(commit => commit is not null).OfType<TableCommit>();
    }

    /// <summary>The commit of a run whose outcome is not known, or null if it made none.</summary>
    /// <param name="afterVersion">A version from before the run, where the search can end.</param>
    public static TableCommit? FindRun(LakeLocation table, Guid runId, long afterVersion = -1) => DeltaTable.IsTable(table)
        ? Read(table).TakeWhile(commit => commit.Version > afterVersion).FirstOrDefault(commit => commit.RunId == runId)
        : null;

    /// <summary>The newest version that was committed at or before this time.</summary>
    public static long VersionAt(LakeLocation table, DateTimeOffset time, CancellationToken cancellation)
    {
        var oldest = default(TableCommit);
        foreach (var commit in Read(table, cancellation))
        {
            if ((oldest = commit).Time <= time)
                return commit.Version;
        }

        var hint = oldest is null ? "" : $" The oldest, version {oldest.Version}, is from {oldest.Time:u}.";
        throw new DeltaException(table, $"the log has no version as old as {time:u}.{hint}");
    }

    private static TableCommit Describe(long version, LakeFile file, JsonElement info)
    {
        var members = Members(info);

        // The recorded time goes before the file's, which copying a table changes.
        var time = TimeOf("inCommitTimestamp") ?? TimeOf("timestamp") ?? file.Entry.Modified;
        return new TableCommit(
            version, time, Text("operation"), Text("userName") ?? Text("userId"), Text("engineInfo") ?? Text("clientVersion"),
            Texts("operationParameters"), Texts("operationMetrics"))
        {
            RunId = Guid.TryParse(Text("runId"), out var run) ? run : null,
        };

        string? Text(string name) => members.TryGetValue(name, out var value) ? value.ToString() : null;

        Dictionary<string, string> Texts(string name) =>
            Members(members.GetValueOrDefault(name)).ToDictionary(member => member.Key, member => member.Value.ToString());

        DateTimeOffset? TimeOf(string name) => long.TryParse(Text(name), CultureInfo.InvariantCulture, out var milliseconds)
            && milliseconds >= 0 && milliseconds <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds)
            : null;
    }

    private static Dictionary<string, JsonElement> Members(JsonElement element) => element.ValueKind != JsonValueKind.Object
        ? []
        : element.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null).DistinctBy(member => member.Name)
            .ToDictionary(member => member.Name, member => member.Value);
}
