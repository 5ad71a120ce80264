using System.Data.Common;
using IngestStudio.Hosting;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.State;

/// <summary>Opens the state database, and brings it up to date before anything else starts.</summary>
internal sealed class StudioState(StateDatabase database, StudioOptions options) : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        using var onlyMigrator = FileLock.Take(Path.Join(options.Home, "locks", "migrations"));
        var file = new StateDatabase(options.Home, null);
        if (database.Postgres is null || file.MayExist)
            await MigrateAsync(file, "Move it away to start with no history and nothing saved.", cancellationToken);
        if (database.Postgres is null)
            return;
        await MigrateAsync(database, $"Check {StateDatabase.Variable}, and that the server is up.", cancellationToken);
        PostgresState.Claim(database, file, options.Home);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static async Task MigrateAsync(StateDatabase database, string cure, CancellationToken cancellation)
    {
        var name = database.Name;
        await using var db = database.CreateDbContext();
        try
        {
            var applied = await db.Database.GetAppliedMigrationsAsync(cancellation);
            var known = db.Database.GetMigrations().ToHashSet();
            if (!known.IsSupersetOf(applied))
                throw new HostException($"{name} was written by a newer IngestStudio. Update, or set INGESTSTUDIO_HOME.");
            if (known.SetEquals(applied))
                return;

            // In SQLite, EF's own lock outlives a killed process and would then block every start. The file lock stands in for it.
            if (database.Postgres is null)
                await db.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock", cancellation);
            await db.Database.MigrateAsync(cancellation);
        }
        catch (Exception error) when (error is DbException or System.Net.Sockets.SocketException || error.InnerException is DbException)
        {
            throw new HostException($"{name} cannot be opened: {error.GetBaseException().Message.TrimEnd('.')}. {cure}", error);
        }
    }
}
