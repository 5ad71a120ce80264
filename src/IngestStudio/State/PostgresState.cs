using IngestStudio.Hosting;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;

namespace IngestStudio.State;

/// <summary>Ties a PostgreSQL database to the one home that its nodes share, and brings that home's SQLite state along once.</summary>
internal static class PostgresState
{
    /// <summary>Call with the home's migration lock held, and both databases up to date.</summary>
    public static void Claim(StateDatabase database, StateDatabase earlier, string home)
    {
        var file = Path.Join(home, "home.id");
        if (!File.Exists(file))
            File.WriteAllText(file, Guid.NewGuid().ToString("N"));
        var own = File.ReadAllText(file).Trim();
        var claimed = database.Transact(db =>
        {
            db.Database.ExecuteSql($"CREATE TABLE IF NOT EXISTS ingeststudio_home_v1 (id text NOT NULL)");
            if (db.Database.SqlQuery<string>($"SELECT id FROM ingeststudio_home_v1").ToList() is [var id])
                return id;
            db.Database.ExecuteSql($"INSERT INTO ingeststudio_home_v1 VALUES ({own})");
            if (earlier.MayExist)
                Copy(earlier, db);
            return own;
        });
        if (claimed != own)
        {
            throw new HostException($"{database.Name} belongs to another home than {home}. All nodes need the same INGESTSTUDIO_HOME, on "
                + $"shared storage. If that home is lost, write {claimed} into {file}.");
        }
    }

    private static void Copy(StateDatabase from, StudioDb to)
    {
        using var source = from.CreateDbContext();
        var sets = typeof(StudioDb).GetProperties().Select(property => property.GetValue(source)).OfType<IQueryable<object>>();
        to.AddRange(sets.SelectMany(set => set.AsNoTracking()));
        to.SaveChanges();
        foreach (var key in to.Model.GetEntityTypes().SelectMany(type => type.GetProperties()).Where(IsCounted))
        {
            var (table, column) = ($"\"{key.DeclaringType.GetTableName()}\"", key.GetColumnName());
            var sql = $"SELECT setval(pg_get_serial_sequence('{table}', '{column}'), max(\"{column}\")) FROM {table}";
            to.Database.ExecuteSqlRaw(sql);
        }
    }

    private static bool IsCounted(IProperty property) =>
        property.ValueGenerated == ValueGenerated.OnAdd && property.ClrType != typeof(Guid);
}
