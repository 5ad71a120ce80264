using System.Diagnostics;
using IngestStudio.Databases;
using IngestStudio.Databases.Reading;

namespace IngestStudio.Testing;

/// <summary>A new database on a throwaway server of <c>scripts/with-databases</c>, which is started if it does not run.</summary>
internal sealed class TestDatabase
{
    private const string Variable = "INGESTSTUDIO_TEST_DATABASES";

    private static readonly Lazy<string[]> Servers = new(() => (Environment.GetEnvironmentVariable(Variable) ?? Start()).Split(' '));

    private TestDatabase(DatabaseKind kind, string port, string existing)
    {
        Settings = new(kind, "127.0.0.1", int.Parse(port), existing, "studio");
        var name = $"test_{Guid.NewGuid():N}";
        Run($"CREATE DATABASE {name}");
        Settings = Settings with { Database = name };
    }

    public static string Password => Servers.Value[2];

    public DatabaseSettings Settings { get; }

    public Database Database => new("shop", Settings, Password);

    public static TestDatabase Postgres(string sql = "SELECT 1") =>
        new TestDatabase(DatabaseKind.PostgreSql, Servers.Value[0], "postgres").Run(sql);

    public static TestDatabase MariaDb(string sql = "SELECT 1") => new TestDatabase(DatabaseKind.MySql, Servers.Value[1], "").Run(sql);

    public static TestDatabase Of(string product, string sql = "SELECT 1") => product == "postgres" ? Postgres(sql) : MariaDb(sql);

    public TestDatabase Run(string sql)
    {
        using var session = Database.Connect(null, default);
        session.Execute(sql);
        return this;
    }

    /// <summary>The first column, which must be text, through the driver alone.</summary>
    public List<string> Texts(string sql)
    {
        using var session = Database.Connect(null, default);
        return session.List(sql, row => row.GetString(0));
    }

    /// <summary>Each row of a PostgreSQL table as the server spells it, in order.</summary>
    public List<string> Rows(string table) => Texts($"SELECT whole::text FROM {table} whole ORDER BY 1");

    public DatabaseDataset Open(string table) => DatabaseDataset.Open(Database, new DatabaseTable(null, table));

    public DatabaseDataset Query(string sql) => DatabaseDataset.Open(Database, null, sql);

    /// <summary>Ends every other connection to this database, as an administrator would.</summary>
    public void KillConnections()
    {
        if (Settings.Kind == DatabaseKind.PostgreSql)
        {
            Run("SELECT pg_terminate_backend(pid, 1000) FROM pg_stat_activity "
                + "WHERE datname = current_database() AND pid <> pg_backend_pid()");
            return;
        }

        Texts("SELECT CAST(id AS CHAR) FROM information_schema.processlist WHERE db = DATABASE() AND id <> CONNECTION_ID() AND info > ''")
            .ForEach(id => Run($"KILL {id}"));
    }

    /// <summary>The servers stop when this process ends, because that closes their script's input.</summary>
    private static string Start()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Join(root.FullName, "IngestStudio.sln")))
            root = root.Parent!;
        var script = Process.Start(new ProcessStartInfo(
            Path.Join(root.FullName, "scripts", "with-databases"), ["sh", "-c", $"echo \"${Variable}\"; read -r line"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            script.StandardInput.Close();
            script.WaitForExit();
        };
        return script.StandardOutput.ReadLine() ?? throw new InvalidOperationException("scripts/with-databases did not start the servers.");
    }
}
