using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;
using IngestStudio.State;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;
using Microsoft.Data.Sqlite;

namespace IngestStudio.Tests.Compatibility;

/// <summary>A working copy of the home and the lake that <see cref="SampleWriter"/> left in some release.</summary>
internal sealed class Sample : IAsyncDisposable
{
    public const string LakeMark = "{lake}";
    public const string BrokerMark = "{broker}";

    /// <summary>The time of the studio's clock when a sample is written, and the date of its source files.</summary>
    public static readonly DateTimeOffset Time = new(2025, 6, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly string _folder;
    private readonly string _broker;
    private TestStudio? _studio;

    private Sample(string folder, string broker) => (_folder, _broker) = (folder, broker);

    /// <summary>Oldest first.</summary>
    public static string[] Releases =>
        [.. Directory.GetDirectories(Fixtures.PathOf("Samples")).Select(folder => Path.GetFileName(folder)).OrderBy(Version.Parse)];

    public TempLake Lake { get; } = new();

    public TempLake Home { get; } = new();

    public TestStudio Studio => _studio!;

    public static string FolderOf(string release) => Fixtures.PathOf($"Samples/{release}");

    /// <param name="broker">Where the connection <c>bus</c> leads.</param>
    public static Sample Restore(string release, string broker = "127.0.0.1:1")
    {
        var sample = new Sample(FolderOf(release), broker);
        CopyFiles(Path.Join(sample._folder, "lake"), sample.Lake.Root);
        CopyFiles(Path.Join(sample._folder, "home"), sample.Home.Root);
        DateFiles(sample.Lake);
        sample.Execute(sample.Text("sqlite/state.sql"));
        return sample;
    }

    /// <summary>Leaves out locks, which are empty and mean something only while they are held.</summary>
    public static void CopyFiles(string from, string to, Func<string, bool>? isWanted = null)
    {
        var files = FilesIn(from).Where(file => !file.Split('/').Any(name => name is "lock" or "locks"));
        foreach (var file in files.Where(isWanted ?? (_ => true)))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Join(to, file))!);
            File.Copy(Path.Join(from, file), Path.Join(to, file));
        }
    }

    public static string[] FilesIn(string folder) =>
    [
        .. Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(folder, file).Replace('\\', '/')).Order(StringComparer.Ordinal),
    ];

    /// <summary>Git keeps no dates, but a stream tells a changed file by its date, and a dead run by the age of its marker.</summary>
    public static void DateFiles(TempLake lake)
    {
        foreach (var file in FilesIn(lake.Root).Where(file => file.Split('/')[0] == "raw" || Path.GetExtension(file) == ".run"))
            File.SetLastWriteTimeUtc(lake.PathOf(file), Time.UtcDateTime);
    }

    /// <summary>Runs a saved load that watches over what there is now.</summary>
    public static LoadResult CatchUp(TestStudio studio, string name)
    {
        var load = studio.Get<SavedLoadBook>().Get(name).Load.Load;
        return new LoadJob(load with { Watch = false, NewFilesOnly = true }, studio.Get<StudioLake>().Resolver).Run();
    }

    public static string ConnectionStringOf(TestDatabase database) =>
        $"Host={database.Settings.Host};Port={database.Settings.Port};Database={database.Settings.Database};"
        + $"Username={database.Settings.User};Password={TestDatabase.Password}";

    public string Text(string file) => File.ReadAllText(Path.Join(_folder, file)).Replace(LakeMark, Lake.Root).Replace(BrokerMark, _broker);

    /// <summary>Changes the SQLite state.</summary>
    public void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={StateDatabase.FileIn(Home.Root)};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }

    /// <summary>Leaves the state in PostgreSQL alone.</summary>
    public void UsePostgres()
    {
        File.Delete(StateDatabase.FileIn(Home.Root));
        Home.Write("postgres.connection", ConnectionStringOf(TestDatabase.Postgres(Text("postgres/state.sql"))));
    }

    /// <param name="later">How long after the sample was written.</param>
    public async Task<Sample> StartAsync(TimeSpan later = default, string signIn = "none")
    {
        _studio = await TestStudio.StartAsync(Lake, Home, clock: new Clock(later), settings: new() { ["INGESTSTUDIO_SIGN_IN"] = signIn });
        return this;
    }

    public IEnumerable<string> Rows(string table) => Table.Of(LakeData.Open(Lake[table], ReadOptions.Detect)).Rows.Order();

    public async ValueTask DisposeAsync()
    {
        if (_studio is not null)
            await _studio.DisposeAsync();
        Lake.Dispose();
        Home.Dispose();
    }

    /// <summary>Keeps schedules and retention from depending on the sample's age.</summary>
    internal sealed class Clock(TimeSpan later = default) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => Time + later;
    }
}
