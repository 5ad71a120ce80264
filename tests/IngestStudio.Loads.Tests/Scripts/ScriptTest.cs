using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts;

namespace IngestStudio.Loads.Tests.Scripts;

/// <summary>A lake that stands in for the account <c>acme</c>, an empty catalog, and a session over both.</summary>
public abstract class ScriptTest : IDisposable
{
    private readonly SqlDialect _usual;
    private ScriptSession? _session;

    private protected ScriptTest(SqlDialect usual) => _usual = usual;

    protected TempLake Lake { get; } = new();

    protected TempLake Home { get; } = new();

    private protected Warehouse Catalog => Warehouse.In(Home.PathOf("warehouse"));

    private protected ScriptOptions Options => new(Lake.Resolver, Catalog) { Account = "acme", User = "tester" };

    private protected ScriptSession Session => _session ??= new ScriptSession(Options);

    private protected List<ScriptEvent> Events { get; } = [];

    protected string Messages => string.Join('\n', Events.Select(told => (told as ScriptMessage)?.Text ?? (told as ScriptWarning)?.Text));

    public void Dispose()
    {
        _session?.Dispose();
        Lake.Dispose();
        Home.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected void Restart(ScriptOptions options)
    {
        _session?.Dispose();
        _session = new ScriptSession(options);
    }

    /// <summary>The rows of all results, separated by spaces.</summary>
    private protected string Run(string script, SqlDialect? dialect = null)
    {
        var rows = Try(script, dialect);
        Assert.Empty(Events.OfType<ScriptError>());
        return rows;
    }

    private protected ScriptError Failure(string script)
    {
        Try(script, null);
        return Assert.Single(Events.OfType<ScriptError>());
    }

    protected string FolderOf(string table) => Home.PathOf($"warehouse/{table.Replace('.', '/')}");

    private string Try(string script, SqlDialect? dialect)
    {
        var rows = new List<string>();
        Events.Clear();
        Session.Run(script, dialect ?? _usual, told =>
        {
            Events.Add(told);
            while ((told as ResultSet)?.Next() is { } batch)
            {
                rows.AddRange(Enumerable.Range(0, batch.RowCount)
                    .Select(row => string.Join('|', batch.Schema.Select((_, column) => batch.GetText(row, column) ?? "NULL"))));
            }
        }, TestContext.Current.CancellationToken);
        return string.Join(' ', rows);
    }
}
