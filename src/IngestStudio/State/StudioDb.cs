using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace IngestStudio.State;

/// <summary>What the studio remembers between starts. After changing the model, run <c>scripts/add-migration NAME</c>.</summary>
internal class StudioDb(DbContextOptions options) : DbContext(options)
{
    public DbSet<RunRecord> Runs => Set<RunRecord>();

    /// <summary>Also read with plain SQL, by <see cref="Reading.ChoiceTable"/>.</summary>
    public DbSet<ChoiceRecord> Choices => Set<ChoiceRecord>();

    public DbSet<RecipeRecord> Recipes => Set<RecipeRecord>();

    /// <summary>Read with plain SQL, by <see cref="IngestStudio.Connections.ConnectionTable"/>.</summary>
    public DbSet<ConnectionRecord> Connections => Set<ConnectionRecord>();

    public DbSet<DocumentRecord> Documents => Set<DocumentRecord>();

    public DbSet<QueryRecord> Queries => Set<QueryRecord>();

    public DbSet<SavedLoadRecord> SavedLoads => Set<SavedLoadRecord>();

    public DbSet<AuditRecord> Audit => Set<AuditRecord>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        var run = modelBuilder.Entity<RunRecord>();
        run.HasIndex(record => new { record.Lake, record.CreatedAt });
        run.HasIndex(record => new { record.Lake, record.State });
        modelBuilder.Entity<ChoiceRecord>().HasKey(record => new { record.Root, record.Pattern });
        modelBuilder.Entity<ConnectionRecord>().HasKey(record => record.Name);
        modelBuilder.Entity<SavedLoadRecord>().HasKey(record => new { record.Lake, record.Name });
        modelBuilder.Entity<RecipeRecord>().HasKey(record => record.Name);
        modelBuilder.Entity<AuditRecord>().HasIndex(record => record.At);
    }

    /// <summary>Lets dotnet-ef see the model without starting the studio.</summary>
    internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<StudioDb>
    {
        public StudioDb CreateDbContext(string[] args) => new(new DbContextOptionsBuilder<StudioDb>().UseSqlite().Options);
    }
}
