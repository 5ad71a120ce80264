using IngestStudio.Delta;
using IngestStudio.Lake;
using IngestStudio.Query;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts.Writing;

/// <summary>
/// BEGIN TRANSACTION to COMMIT. Delta commits one table at a time, so each statement still commits at once, and a rollback
/// brings back the files that each table had before.
/// </summary>
internal sealed class Transaction(ScriptOptions options)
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

    public void RefuseIfDoomed()
    {
        if (_isDoomed)
            throw new QueryException("The transaction has failed, and can only be rolled back.");
    }

    /// <summary>For a change to the catalog, which a rollback could not undo.</summary>
    public void RefuseWithin(string change)
    {
        if (Depth > 0)
            throw TSqlSyntax.Refusal($"{change} within a transaction");
    }

    public void Commit()
    {
        RefuseIfDoomed();
        if (Depth == 0)
            throw new QueryException("There is no transaction.");
        if (--Depth == 0)
            _changes.Clear();
    }

    /// <summary>Notes that a statement has taken a table from <paramref name="basis"/> to <paramref name="version"/>.</summary>
    public void Note(string name, bool isTemporary, Snapshot basis, long version)
    {
        if (Depth == 0 || version == basis.Version)
            return;
        var key = $"{basis.Location} {basis.Metadata.Id}";
        var change = _changes.GetValueOrDefault(key) ?? new Change(name, isTemporary, basis, 0);
        _changes[key] = change with { Commits = change.Commits + 1 };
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
        try
        {
            if (change.IsTemporary)
                Restore(change);
            else
                options.Catalog.Change("Roll back table", change.Name, () => Restore(change));
            return null;
        }
        catch (Exception error) when (error is StudioException or IOException)
        {
            return $"{change.Name} was not rolled back. {error.Message} Before the transaction it had version {change.Before.Version}.";
        }
    }

    private void Restore(Change change)
    {
        var (before, now) = (change.Before, DeltaTable.Load(change.Before.Location));
        if (now.Metadata.Id != before.Metadata.Id)
            throw new QueryException("Another table has taken its name meanwhile.");
        if (now.Version != before.Version + change.Commits)
            throw new QueryException("Another writer has changed it meanwhile.");
        TableRestore.Run(now, before, "ROLLBACK", new TableJob { User = options.User });
    }

    private sealed record Change(string Name, bool IsTemporary, Snapshot Before, int Commits);
}
