using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>A stream's addresses, resolved.</summary>
/// <param name="Files">Null for a topic.</param>
internal sealed record StreamPlace(LoadDefinition Definition, LakeLocation? Files, IMarkedTarget Target, StreamFolder Folder)
{
    public static StreamPlace Open(LoadDefinition definition, ILakeResolver resolver, CancellationToken cancellation)
    {
        definition.Validate();
        var files = definition.ReadsTopic ? null : resolver.Resolve(definition.Source);
        var target = IMarkedTarget.Open(definition.Target, files, resolver, cancellation);
        return new StreamPlace(definition, files, target, new StreamFolder(definition, files, target.Home));
    }

    /// <summary>Makes this the only runner of the stream, until it is disposed.</summary>
    /// <exception cref="StreamBusyException">There is another.</exception>
    public IDisposable Lock()
    {
        var turn = new Turn(Folder.TryLock() ?? throw Busy(), Target);
        try
        {
            Folder.RefuseNewer();
            Folder.Tidy();
            return turn;
        }
        catch
        {
            turn.Dispose();
            throw;
        }

        StreamBusyException Busy() => new($"{Definition.Source} is being loaded into {Target.Name} already, here or in another process.");
    }

    /// <summary>One commit, so that the rows and the memory of them go together.</summary>
    public void Reset(bool emptyTable, string? user)
    {
        using var turn = Lock();
        var table = Target.Refresh(CancellationToken.None);
        Folder.DeletePlan();
        Folder.DeleteStart();
        if (table.Schema is not { } schema)
            return;
        var ledger = new Ledger(table, KnownFiles.LedgerName);
        var run = new RunInfo(Guid.CreateVersion7(), user)
        {
            Statement = new StatementCommit("RESET STREAM"),
            Pages =
            [
                _ => Folder.Pages.Stage(new Checkpoint(), table.MarkOf(Folder.Pages.Mark)),
                .. Files is null ? [] : (Func<LoadResult, StagedPage>[])[_ => ledger.Remove(new KnownFiles(Files, table.Home).OwnKeys())],
            ],
        };
        var plain = new LoadDefinition
        {
            Source = Definition.Source,
            Target = Definition.Target,
            Mode = emptyTable ? WriteMode.Overwrite : WriteMode.Append,
        };
        using var write = table.Prepare(schema, [.. schema.Select(_ => true)], plain, run);
        write.Commit(new LoadResult(0, 0, 0, table.Version), _ => { }, CancellationToken.None);
    }

    private sealed class Turn(IDisposable held, IMarkedTarget target) : IDisposable
    {
        /// <summary>A stream that never loaded anything leaves no folder behind.</summary>
        public void Dispose()
        {
            held.Dispose();
            if (target.Schema is null)
                target.Home.Store.DeleteEmptyFolders(target.Home.Path);
        }
    }
}
