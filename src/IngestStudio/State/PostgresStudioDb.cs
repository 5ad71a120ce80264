using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace IngestStudio.State;

/// <summary>The same model under a type of its own, because each provider needs its own migrations.</summary>
internal sealed class PostgresStudioDb(DbContextOptions<PostgresStudioDb> options) : StudioDb(options)
{
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<InUtc>();

    /// <summary>All stored times are in UTC, but those that come from SQLite no longer say so.</summary>
    private sealed class InUtc() : ValueConverter<DateTime, DateTime>(time => DateTime.SpecifyKind(time, DateTimeKind.Utc), time => time);

    internal sealed class PostgresDesignTimeFactory : IDesignTimeDbContextFactory<PostgresStudioDb>
    {
        public PostgresStudioDb CreateDbContext(string[] args) => new(new DbContextOptionsBuilder<PostgresStudioDb>().UseNpgsql().Options);
    }
}
