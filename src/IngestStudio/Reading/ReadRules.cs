using System.Text.Json;
using IngestStudio.Access;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Reading;

/// <summary>Saves choices for this lake's files, and attaches them to whatever reads those files. Calls block.</summary>
internal sealed class ReadRules(StudioLake lake, StudioOptions studio, IDbContextFactory<StudioDb> databases, Gate gate) : IHostedService
{
    public const int MostListedFiles = 10_000;

    private readonly Lock _gate = new();
    private (string? Stamp, ChoiceRules? Rules) _cached;

    /// <summary>This lake's choices, and those of any other lake served from the same home, which may overlap it.</summary>
    public IReadOnlyList<SavedChoice> All => Current?.Choices ?? [];

    private ChoiceRules? Current
    {
        get
        {
            lock (_gate)
            {
                var stamp = ChoiceTable.StampOf(studio.Home);
                if (stamp != _cached.Stamp)
                    _cached = (stamp, stamp is null ? null : new ChoiceRules(ChoiceTable.Read(studio.Home), Locate));
                return _cached.Rules;
            }
        }
    }

    /// <summary>The options with the saved choices behind them. Equal options stay equal until the saved choices change.</summary>
    public ReadOptions Attach(ReadOptions options) => options with { Rules = Current };

    /// <param name="onFirstUse">Hears once of each choice that applied to a file, on any thread.</param>
    public ReadOptions Attach(ReadOptions options, Action<SavedChoice> onFirstUse) =>
        options with { Rules = new ChoiceRules(All, Locate) { OnFirstUse = onFirstUse } };

    public bool IsOwn(SavedChoice choice) => choice.Root == lake.Id;

    /// <summary>The pattern as this lake's users know it.</summary>
    public string NameOf(SavedChoice choice) => IsOwn(choice) ? choice.Pattern.ToString() : choice.Location;

    /// <summary>The choices that win for a file, or for some file of a folder or glob.</summary>
    public IReadOnlyList<SavedChoice> ApplyingTo(LakePath path, CancellationToken cancellation = default) =>
        Current is { } rules && !DeltaTable.IsTable(new LakeLocation(lake.Store, Glob.FixedPart(path)))
            ? [.. FilesOf(path, cancellation).Select(file => rules.Find(new LakeLocation(lake.Store, file)))
                .OfType<SavedChoice>().Distinct()]
            : [];

    /// <summary>The files that a pattern covers now, at most <see cref="MostListedFiles"/>.</summary>
    public IEnumerable<LakePath> FilesOf(LakePath pattern, CancellationToken cancellation)
    {
        var files = lake.Store.Find(pattern) is { IsFolder: false } file ? [file] : Glob.Expand(new LakeLocation(lake.Store, pattern));
        foreach (var entry in files.Take(MostListedFiles))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return entry.Path;
        }
    }

    /// <summary>Replaces what was saved for the same pattern.</summary>
    public void Save(LakePath pattern, ReadOptions options) => gate.Run(Role.Engineer, "Save choices", $"{pattern}", () =>
    {
        options.Validate();
        var record = new ChoiceRecord
        {
            Root = lake.Id,
            Pattern = Checked(pattern),
            Document = JsonSerializer.Serialize(options, LoadDefinition.Json),
        };
        Change(db =>
        {
            Stored(db, lake.Id, pattern).ExecuteDelete();
            db.Choices.Add(record);
        });
    });

    public void Move(SavedChoice choice, LakePath pattern) => gate.Run(
        Role.Engineer, "Move choices", $"{choice.Pattern} → {pattern}", () =>
    {
        var text = Checked(pattern);
        Change(db =>
        {
            if (pattern != choice.Pattern && Stored(db, choice.Root, pattern).Any())
                throw new OptionException($"Other choices are already saved for {pattern}. Delete those first.");
            Stored(db, choice.Root, choice.Pattern).ExecuteUpdate(set => set.SetProperty(record => record.Pattern, text));
        });
    });

    public void Forget(SavedChoice choice) => gate.Run(
        Role.Engineer, "Forget choices", NameOf(choice), () => Change(db => Stored(db, choice.Root, choice.Pattern).ExecuteDelete()));

    // The database may have been restored or replaced since the stamp was written.
    Task IHostedService.StartAsync(CancellationToken cancellationToken)
    {
        using var onlyWriter = LockChoices();
        ChoiceTable.Stamp(studio.Home, ChoiceTable.Read(studio.Home).Count > 0);
        return Task.CompletedTask;
    }

    Task IHostedService.StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static IQueryable<ChoiceRecord> Stored(StudioDb db, string root, LakePath pattern)
    {
        var text = pattern.ToString();
        return db.Choices.Where(record => record.Root == root && record.Pattern == text);
    }

    private static string Checked(LakePath pattern)
    {
        if (pattern.IsRoot)
            throw new OptionException("Enter a file, a folder or a pattern, such as raw/sales/*.csv.");

        // A pattern that cannot be compiled would otherwise fail every later read.
        _ = new Glob($"{pattern}/**");
        return pattern.ToString();
    }

    private string[] Locate(LakeLocation file) => [SavedChoice.Locate(lake.Id, file.Path)];

    private IDisposable LockChoices() => FileLock.Take(Path.Join(studio.Home, "locks", "choices"));

    private void Change(Action<StudioDb> change)
    {
        using var onlyWriter = LockChoices();
        ChoiceTable.Stamp(studio.Home, databases.Transact(db =>
        {
            change(db);
            db.SaveChanges();
            return db.Choices.Any();
        }));
    }
}
