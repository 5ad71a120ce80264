using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Clusters;

/// <summary>A home whose state is in a PostgreSQL database of its own, once <see cref="UsePostgres"/> is called.</summary>
public abstract class ClusterTest : ServerTest
{
    private protected TestDatabase? State { get; private set; }

    protected string UsePostgres()
    {
        var settings = (State = TestDatabase.Postgres()).Settings;
        var connection = $"Host={settings.Host};Port={settings.Port};Database={settings.Database};Username={settings.User};"
            + $"Password={TestDatabase.Password}";
        Home.Write("postgres.connection", connection);
        return connection;
    }
}
