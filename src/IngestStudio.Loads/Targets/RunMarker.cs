using System.Diagnostics;
using System.Text;
using IngestStudio.Delta;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>
/// Says in a table's folder that a run is writing there, and in which process. The run's files carry its id, so a later
/// load can remove them if that process has died.
/// </summary>
internal sealed class RunMarker(LakeLocation table, Guid run)
{
    private const string Suffix = ".v1.run";

    /// <summary>A process on another machine cannot be asked, so its run counts as dead only after this long.</summary>
    private static readonly TimeSpan LongestRunElsewhere = TimeSpan.FromDays(7);

    // Containers can share a host name, but not the namespace in which their process ids mean something.
    private static readonly string Machine =
        $"{Environment.MachineName}/{(OperatingSystem.IsLinux() ? new FileInfo("/proc/self/ns/pid").LinkTarget : "")}";

    private readonly LakeLocation _file = table.Combine($"{Ledger.Folder}/{run}{Suffix}");

    public bool IsPresent => _file.FindFile() is not null;

    /// <summary>False once the run has been taken for dead, or taken over by another process.</summary>
    public bool IsOurs => _file.Find() is { } entry && TextOf(new LakeFile(table.Store, entry)) == OwnText;

    private static string OwnText => $"{Machine}\n{Environment.ProcessId}";

    public Guid Run => run;

    /// <summary>Of the runs that are writing to the table, or died doing so.</summary>
    public static List<RunMarker> AllIn(LakeLocation table) =>
    [
        .. from entry in table.Store.ListIfPresent(table.Path.Combine(Ledger.Folder))
           let name = entry.Path.Name
           let id = name.EndsWith(Suffix, StringComparison.Ordinal) && Guid.TryParse(name[..^Suffix.Length], out var parsed)
               ? parsed
               : Guid.Empty
           where id != Guid.Empty
           select new RunMarker(table, id),
    ];

    public static void CleanUpAfterDeadRuns(LakeLocation table) => CleanUp(AllIn(table), marker => marker.IsDead());

    public static void CleanUp(IEnumerable<RunMarker> markers, Func<RunMarker, bool> canNoLongerCommit)
    {
        foreach (var marker in markers)
        {
            try
            {
                if (canNoLongerCommit(marker))
                    marker.RemoveOrphans();
            }
            catch (LakeException)
            {
                // The run has ended meanwhile, or another load is cleaning up.
            }
        }
    }

    public void Place()
    {
        using var file = table.Store.Create(_file.Path);
        file.Content.Write(Encoding.UTF8.GetBytes(OwnText));
        file.Replace();
    }

    public void Remove() => table.Store.Delete(_file.Path);

    private static string TextOf(LakeFile marker) => Encoding.UTF8.GetString(marker.ReadRange(0, 1024));

    private bool IsDead()
    {
        var marker = _file.GetFile();
        if (TextOf(marker).Split('\n') is not [var machine, var id] || machine != Machine || !int.TryParse(id, out var processId))
            return DateTimeOffset.UtcNow - marker.Entry.Modified > LongestRunElsewhere;
        try
        {
            // An id is used again, but only by a process that started after the marker was placed.
            using var process = Process.GetProcessById(processId);
            return process.HasExited || (process.StartTime.ToUniversalTime().AddMinutes(-1) is var started
                && started > marker.Entry.Modified && !(started <= TimeInId()));
        }
        catch (ArgumentException)
        {
            return true;
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }

    /// <summary>The marker goes first: a run that is alive after all will then refuse to commit.</summary>
    public void RemoveOrphans()
    {
        Remove();
        var snapshot = DeltaTable.TryLoad(table);
        var needed = (snapshot?.Files.Select(file => file.Path).Concat(snapshot.Tombstones.Select(file => file.Path)) ?? [])
            .Select(path => path.Split('/')[^1]).ToHashSet();
        var keepsRejects = TableHistory.FindRun(table, run) is not null;
        var own = table.Store.ListIfPresent(table.Path, recursive: true).Where(entry => IsOwn(entry.Path.Name)).ToList();
        foreach (var entry in own.Where(entry => entry.Path.Parent.Name is Quarantine.Folder or Streams.LateRows.Folder
            ? !keepsRejects
            : !needed.Contains(entry.Path.Name)))
        {
            table.Store.Delete(entry.Path);
        }

        table.Store.DeleteUnpublished(table.Path, IsOwn);
    }

    /// <summary>By this machine's clock, which may be ahead of the store's.</summary>
    private DateTimeOffset? TimeInId() =>
        run.Version == 7 && Convert.ToInt64($"{run:N}"[..12], 16) is var time && time <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds(time)
            : null;

    private bool IsOwn(string name) => name.Contains(run.ToString(), StringComparison.Ordinal);
}
