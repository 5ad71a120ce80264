using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Databases;

/// <summary>A table's exact name. Without a schema it is in the connection's default one.</summary>
internal sealed record DatabaseTable(string? Schema, string Name)
{
    public override string ToString() => Schema is null ? Spell(Name) : $"{Spell(Schema)}.{Spell(Name)}";

    private static string Spell(string name) =>
        name.AsSpan().ContainsAny('.', '"') ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;
}

/// <summary><c>db:CONNECTION/schema.table</c>, or <c>db:CONNECTION</c> beside a query. A name with a dot goes in double quotes.</summary>
internal sealed partial record DatabaseAddress(string Connection, DatabaseTable? Table = null)
{
    private const string Prefix = "db:";

    public static bool Is(string address) => address.StartsWith(Prefix, StringComparison.Ordinal);

    /// <exception cref="OptionException">It is not such an address.</exception>
    public static DatabaseAddress Parse(string address)
    {
        // Not quoted back: it may be a URL with a password.
        if (Pattern().Match(address) is not { Success: true } match)
            throw new OptionException("A database address is db:CONNECTION/schema.table, with the name of a connection saved in Manage.");
        var names = match.Groups["name"].Captures.Select(name => Unquote(name.Value)).ToList();
        return new(match.Groups["connection"].Value, names is [.., var table] ? new(names.Count > 1 ? names[0] : null, table) : null);
    }

    public override string ToString() => Table is null ? Prefix + Connection : $"{Prefix}{Connection}/{Table}";

    private static string Unquote(string name) => name[0] == '"' ? name[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal) : name;

    [GeneratedRegex("""^db:(?<connection>[\w.-]+)(/|/(?<name>"([^"\0]|"")+"|[^."\0]+)(\.(?<name>"([^"\0]|"")+"|[^."\0]+))?)?\z""")]
    private static partial Regex Pattern();
}
