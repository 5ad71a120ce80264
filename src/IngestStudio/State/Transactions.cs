using System.Data.Common;
using IngestStudio.Hosting;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.State;

internal static class Transactions
{
    /// <summary>Makes all of a change or none of it.</summary>
    /// <exception cref="HostException">The database refused it.</exception>
    public static T Transact<T>(this IDbContextFactory<StudioDb> databases, Func<StudioDb, T> change)
    {
        try
        {
            using var db = databases.CreateDbContext();
            using var transaction = db.Database.BeginTransaction();

            // Changes check and then write, so they take turns, as SQLite makes them do anyway.
            if (db is PostgresStudioDb)
                db.Database.ExecuteSql($"SELECT pg_advisory_xact_lock(hashtext('ingeststudio_state'))");
            var result = change(db);
            transaction.Commit();
            return result;
        }
        catch (Exception error) when (error is DbException or DbUpdateException)
        {
            throw new HostException($"The change could not be saved: {error.GetBaseException().Message}", error);
        }
    }
}
