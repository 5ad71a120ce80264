using System.Collections;
using System.Collections.Concurrent;
using IngestStudio.AzureStorage;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.State;

namespace IngestStudio.Connections;

/// <summary>The storage accounts: those saved in Manage, and those that environment variables define.</summary>
internal sealed class StorageConnections(ConnectionTable table) : IMounts
{
    public const string VariablePrefix = "INGESTSTUDIO_STORAGE_";

    /// <summary>How soon a change that another process has made is seen. Every call on a store comes through here.</summary>
    private const int LookEveryMs = 2000;

    private readonly ConcurrentDictionary<string, (string Document, string? Secret, ILakeStore Store)> _stores = new();
    private volatile Look? _look;

    private Look Current => _look is { } look && Environment.TickCount64 - look.Time < LookEveryMs ? look : _look = LookAgain();

    /// <summary>The variables that are set, by the names of their connections.</summary>
    public static Dictionary<string, string> Variables() => Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
        .Where(entry => entry.Value is string { Length: > 0 }).Select(entry => (string)entry.Key)
        .Where(key => key.Length > VariablePrefix.Length && key.StartsWith(VariablePrefix, StringComparison.Ordinal))
        .DistinctBy(NameOf).ToDictionary(NameOf);

    /// <exception cref="HostException">A variable holds no account.</exception>
    public static List<SavedConnection> FromEnvironment() => [.. Variables().Values.Order().Select(Defined)];

    /// <summary>For commands: paths on this computer, or in <paramref name="lake"/>, and those of the connections.</summary>
    public static ILakeResolver Beside(ILakeResolver lake) =>
        new MountedStore(null, new StorageConnections(new ConnectionTable(StudioOptions.DefaultHome))).Before(lake);

    public static bool AreAnyIn(string home) => new StorageConnections(new ConnectionTable(home)).Names().Count > 0;

    public void Forget() => _look = null;

    public IReadOnlyList<string> Names() =>
        [.. Variables().Keys.Union(Current.Saved.Select(record => record.Name)).Order(StringComparer.OrdinalIgnoreCase)];

    public ILakeStore Open(string name)
    {
        try
        {
            return Current.Opened.GetOrAdd(name, Connect);
        }
        catch (HostException error)
        {
            throw new LakeException(LakeFault.Denied, error.Message, error);
        }
    }

    /// <summary>Of several connections to one account, the one for the URL's own container comes first, then one for all.</summary>
    public (string Name, LakePath Path)? Serving(string url) => (
        from connection in FromEnvironment().UnionBy(Current.Saved.Select(SavedConnection.Of), connection => connection.Name)
        let settings = connection.Storage!
        let path = StorageUrl.PathIn(settings.Url, url)
        where path is not null
        orderby settings.Container is null ? 1 : path.Value.IsWithin(LakePath.Parse(settings.Container)) ? 0 : 2, connection.Name
        select ((string, LakePath)?)(connection.Name, path.Value)).FirstOrDefault();

    private static string NameOf(string variable) => variable[VariablePrefix.Length..].ToLowerInvariant();

    private static SavedConnection Defined(string variable)
    {
        try
        {
            var (settings, secret) = StorageSettings.Parse(Environment.GetEnvironmentVariable(variable) ?? "");
            settings.Bare(secret);
            return SavedConnection.Of(NameOf(variable), settings) with
            {
                SecretVariable = secret is null ? null : variable,
                DefinedBy = variable,
            };
        }
        catch (LakeException error)
        {
            throw new HostException($"{variable} must hold a storage account's URL or connection string. {error.Message}", error);
        }
    }

    private Look LookAgain()
    {
        try
        {
            return new Look(Environment.TickCount64, table.Read().FindAll(record => record.Kind == SavedConnection.StorageKind));
        }
        catch (HostException) when (_look is { } last)
        {
            // A load need not fail because the state database is away for a moment.
            return last with { Time = Environment.TickCount64 };
        }
    }

    private ILakeStore Connect(string name)
    {
        var given = Variables().GetValueOrDefault(name) is { } variable ? Defined(variable) : null;
        var record = given is not null
            ? new ConnectionRecord { Name = name, Kind = given.Kind, Document = given.Document, SecretVariable = given.SecretVariable }
            : Current.Saved.Find(saved => saved.Name == name) ?? throw new LakeException(LakeFault.InvalidPath,
                $"{MountedStore.Prefix}{name}: there is no such storage connection. Add it in Manage, or set "
                + $"{VariablePrefix}{name.ToUpperInvariant()}.{(Names() is [_, ..] all ? $" There are: {string.Join(", ", all)}." : "")}");

        // While nothing changes, the store stays, with its tokens and its part of the cache.
        var secret = table.SecretOf(record);
        if (_stores.TryGetValue(name, out var known) && (known.Document, known.Secret) == (record.Document, secret))
            return known.Store;
        var settings = SavedConnection.Of(record).Storage!;
        ILakeStore store = new AzureStore(settings, secret, table.Access);
        _stores[name] = (record.Document, secret, store);
        return store;
    }

    private sealed record Look(long Time, List<ConnectionRecord> Saved)
    {
        public ConcurrentDictionary<string, ILakeStore> Opened { get; } = new();
    }
}
