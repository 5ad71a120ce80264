using IngestStudio.Delta;
using IngestStudio.Lake;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts.Writing;

/// <summary>
/// BEGIN TRANSACTION to COMMIT. Delta commits one table at a time, so each statement still commits at once, and a rollback
/// brings back the files that each table had before.
/// </summary>
/// <param name="user">Who the history of a table names.</param>
internal sealed class Transaction(string? user)
{
    private const int Failed = -2;
    private readonly Dictionary<string, Change> _changes = [];
    private bool _isDoomed;

    /// <summary>How many BEGINs are open.</summary>
    public int Depth { get; private set; }

    /// <summary>As XACT_STATE gives it in a Synapse pool.</summary>
    public int State => Depth == 0 ? 0 : _isDoomed ? Failed : 1;

    public void Begin() => Depth++;

    /// <summary>After an error, only a rollback is left.</summary>
    public void Doom() => _isDoomed = Depth > 0;

    public void Commit()
    {
        if (State != 1)
            throw new QueryException(_isDoomed ? "The transaction has failed, and can only be rolled back." : "There is no transaction.");
        if (--Depth == 0)
            _changes.Clear();
    }

    /// <summary>Notes that a statement has taken a table from <paramref name="basis"/> to <paramref name="version"/>.</summary>
    public void Note(string name, Snapshot basis, long version)
    {
        if (Depth == 0 || version == basis.Version)
            return;
        var change = _changes.GetValueOrDefault($"{basis.Location}") ?? new Change(name, basis, 0);
        _changes[$"{basis.Location}"] = change with { Commits = change.Commits + 1 };
    }

    /// <summary>It tries every table, and cannot be cancelled.</summary>
    public (bool IsComplete, string Outcome) RollBack()
    {
        var failures = _changes.Values.Select(Undo).OfType<string>().ToList();
        var outcome = failures.Count == 0 ? "The transaction was rolled back." : string.Join(' ', failures);
        (Depth, _isDoomed) = (0, false);
        _changes.Clear();
        return (failures.Count == 0, outcome);
    }

    /// <summary>Null, or why the table keeps the change.</summary>
    private string? Undo(Change change)
    {
        var before = change.Before;
        var reason = "Another writer has changed it meanwhile.";
        try
        {
            var now = DeltaTable.Load(before.Location);
            if (now.Version == before.Version + change.Commits)
            {
                var details = new CommitDetails("ROLLBACK", user);
                new DeltaTransaction(now, before).Commit(Lacking(before, now), new Replacement(Lacking(now, before)), details, default)
                    .VersionOrThrow();
                return null;
            }
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            reason = error.Message;
        }

        return $"{change.Name} was not rolled back. {reason} Before the transaction it had version {before.Version}.";

        static List<AddFile> Lacking(Snapshot one, Snapshot other) =>
            [.. one.Files.ExceptBy(other.Files.Select(file => file.Path), file => file.Path)];
    }

    private sealed record Change(string Name, Snapshot Before, int Commits);
}
