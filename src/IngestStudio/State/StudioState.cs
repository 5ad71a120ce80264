using IngestStudio.Hosting;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.State;

/// <summary>Opens the database in the home folder, and brings it up to date before anything else starts.</summary>
internal sealed class StudioState(IDbContextFactory<StudioDb> databases, StudioOptions options) : IHostedService
{
    public static string FileIn(string home) => Path.Join(home, "state.db");

    public static string ConnectionTo(string home) =>
        new SqliteConnectionStringBuilder { DataSource = FileIn(home), Pooling = false }.ToString();

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        using var onlyMigrator = FileLock.Take(Path.Join(options.Home, "locks", "migrations"));
        await using var db = await databases.CreateDbContextAsync(cancellationToken);
        try
        {
            var applied = await db.Database.GetAppliedMigrationsAsync(cancellationToken);
            var known = db.Database.GetMigrations().ToHashSet();
            if (!known.IsSupersetOf(applied))
                throw new HostException($"{FileIn(options.Home)} was written by a newer IngestStudio. Update, or set INGESTSTUDIO_HOME.");
            if (known.SetEquals(applied))
                return;

            // EF's own lock outlives a killed process and would then block every start. The file lock above stands in for it.
            await db.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock", cancellationToken);
            await db.Database.MigrateAsync(cancellationToken);
        }
        catch (SqliteException error)
        {
            throw new HostException(
                $"{FileIn(options.Home)} cannot be opened: {error.Message} Move it away to start with no history and nothing saved.",
                error);
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}

internal static class StateServices
{
    public static void AddStudioState(this IServiceCollection services, string home)
    {
        services.AddDbContextFactory<StudioDb>(db => db.UseSqlite(StudioState.ConnectionTo(home)));
        services.AddHostedService<StudioState>();
    }
}
