using System.Runtime.CompilerServices;
using System.Text.Json;
using IngestStudio.Access;
using IngestStudio.Connections;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.Runs;
using IngestStudio.State;
using IngestStudio.Streams;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.SavedLoads;

/// <summary>The saved loads of this server's lake. Names match in any letter case.</summary>
internal sealed class SavedLoadBook(IDbContextFactory<StudioDb> databases, StudioLake lake, StudioOptions options, Gate gate)
{
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes with the next change that this server makes.</summary>
    public Task NextChange => _changed.Task;

    public List<StoredLoad> List()
    {
        using var db = databases.CreateDbContext();
        return Read(db);
    }

    /// <summary>The list, and again after each change that this server makes.</summary>
    public async IAsyncEnumerable<List<StoredLoad>> WatchAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        while (true)
        {
            var changed = NextChange;
            yield return List();
            await changed.WaitAsync(cancellation);
        }
    }

    public StoredLoad? Find(string? name) => List().Find(stored => stored.Load.IsNamed(name));

    public StoredLoad Get(string name) => Find(name) ?? throw Missing(name);

    /// <param name="replaces">The load that this one takes the place of, perhaps under another name. Null adds a new one.</param>
    /// <returns>The load as it is shown from now on.</returns>
    public SavedLoad Save(SavedLoad load, string? replaces) => gate.Run(Role.Engineer, "Save load", load.Name, () =>
    {
        load.Validate();
        DefinitionCheck.OfAddresses(load.Load, lake.Resolver);
        var secret = FailureWebhook.IsUrl(load.Webhook) ? new SecretBox(options.Home).Seal(load.Webhook!, StoredLoad.SecretOwner) : null;
        return Change(db =>
        {
            var all = Read(db);
            var old = all.Find(stored => stored.Load.IsNamed(replaces));
            var others = all.Where(stored => stored != old).Select(stored => stored.Load).ToList();
            if (others.Exists(other => other.IsNamed(load.Name)))
                throw new RunException(RunFault.Conflict, $"There is already a load named {load.Name}.");
            CheckChain(load, old?.Load.Name, others);
            secret ??= load.Webhook == FailureWebhook.Concealed ? old?.Record.SealedWebhook : null;
            var kept = load with
            {
                Webhook = load.Webhook == FailureWebhook.Concealed && secret is null
                ? null : FailureWebhook.Conceal(load.Webhook)
            };
            if (old is not null)
            {
                Row(db, old.Load.Name).ExecuteDelete();
                foreach (var follower in others.Where(other => old.Load.IsNamed(other.After)))
                {
                    var document = (follower with { After = load.Name }).ToJson();
                    Row(db, follower.Name).ExecuteUpdate(row => row.SetProperty(record => record.Document, document));
                }
            }

            db.SavedLoads.Add(new SavedLoadRecord
            {
                Lake = lake.Id,
                Name = load.Name,
                Document = kept.ToJson(),
                SealedWebhook = secret,
                DueAt = old is not null && old.Load.Schedule == load.Schedule ? old.Record.DueAt : NextTimeOf(load),
                LastRun = old?.Record.LastRun,
                Stream = load.Load.Watch ? old?.Record.Stream : null,
            });
            db.SaveChanges();
            return kept;
        });
    });

    public void Delete(string name) => gate.Run(Role.Engineer, "Delete saved load", name, () => Change(db =>
    {
        var loads = Read(db).ConvertAll(stored => stored.Load);
        var load = loads.Find(load => load.IsNamed(name)) ?? throw Missing(name);
        return loads.Find(other => load.IsNamed(other.After)) is { } follower
            ? throw new RunException(RunFault.Conflict, $"{follower.Name} runs after {load.Name}. Change or delete it first.")
            : Row(db, load.Name).ExecuteDelete();
    }));

    /// <summary>Moves a due load on to its next time. Of several servers, only one is told true.</summary>
    public bool ClaimDueRun(StoredLoad due)
    {
        var next = NextTimeOf(due.Load);
        return Change(db => Row(db, due.Load.Name).Where(record => record.DueAt == due.Record.DueAt)
            .ExecuteUpdate(row => row.SetProperty(record => record.DueAt, next))) > 0;
    }

    public void NoteRun(string name, Guid run) =>
        Change(db => Row(db, name).ExecuteUpdate(row => row.SetProperty(record => record.LastRun, run)));

    /// <summary>Replaces a stream's order in one transaction, so that servers take turns.</summary>
    /// <returns>The load as it then is.</returns>
    public StoredLoad ChangeStream(string name, Func<StoredLoad, StreamOrder> change) => Change(db =>
    {
        var stored = new StoredLoad(Row(db, name).AsNoTracking().SingleOrDefault() ?? throw Missing(name));
        var order = JsonSerializer.Serialize(change(stored), LoadDefinition.Json);
        Row(db, name).ExecuteUpdate(row => row.SetProperty(record => record.Stream, order));
        return new StoredLoad(Row(db, name).AsNoTracking().Single());
    });

    private static RunException Missing(string name) => new(RunFault.NotFound, $"This lake has no saved load named {name}.");

    private static void CheckChain(SavedLoad load, string? formerName, List<SavedLoad> others)
    {
        var (forerunner, follower) = others.Find(other => other.Load.Watch && other.IsNamed(load.After)) is { } stream ? (stream, load)
            : (load, others.Find(other => other.After?.Equals(formerName, StringComparison.OrdinalIgnoreCase) == true));
        if (forerunner.Load.Watch && follower is not null)
        {
            throw new OptionException(
                $"{follower.Name} cannot run after {forerunner.Name}: a load that watches never ends. Give {follower.Name} a schedule.");
        }

        List<string> chain = [load.Name];
        for (var link = load; link.After is { } before; chain.Add(link.Name))
        {
            if (load.IsNamed(before) || before.Equals(formerName, StringComparison.OrdinalIgnoreCase))
            {
                throw new OptionException(
                    $"These loads would start each other for ever: {string.Join(" after ", chain)} after {load.Name}.");
            }

            link = others.Find(other => other.IsNamed(before))
                ?? throw new OptionException($"{link.Name} runs after {before}, but there is no saved load of that name.");
        }
    }

    private DateTime? NextTimeOf(SavedLoad load) => load.Schedule?.NextAfter(options.Clock.GetUtcNow())?.UtcDateTime;

    private IQueryable<SavedLoadRecord> Row(StudioDb db, string name) =>
        db.SavedLoads.Where(record => record.Lake == lake.Id && record.Name == name);

    private List<StoredLoad> Read(StudioDb db) =>
    [
        .. db.SavedLoads.AsNoTracking().Where(record => record.Lake == lake.Id).AsEnumerable()
            .OrderBy(record => record.Name, StringComparer.OrdinalIgnoreCase).Select(record => new StoredLoad(record)),
    ];

    private T Change<T>(Func<StudioDb, T> change)
    {
        var result = databases.Transact(change);
        Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        return result;
    }
}
