using System.Data.Common;
using System.Text.RegularExpressions;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Databases.Dialects;

/// <summary>What differs between products when connecting and reading.</summary>
internal abstract class DatabaseDialect
{
    protected const string Application = "IngestStudio";
    protected const int ConnectSeconds = 15;

    public abstract string Product { get; }

    public abstract int UsualPort { get; }

    /// <summary>Fixes the settings that decide how values are spelled and compared.</summary>
    public abstract string SessionSetup { get; }

    /// <summary>Gives schema, name and a type that holds <c>VIEW</c> for views.</summary>
    public abstract string TablesQuery { get; }

    /// <summary>Matches a comment (as the group <c>comment</c>), a quoted text or name, a word, or any other one character.</summary>
    public abstract Regex Tokens { get; }

    /// <summary>Words that a query must not hold, where a read-only transaction would not stop them.</summary>
    public abstract IReadOnlyList<string> WritingWords { get; }

    public static DatabaseDialect Of(DatabaseKind kind) => kind switch
    {
        DatabaseKind.PostgreSql => new PostgresDialect(),
        DatabaseKind.SqlServer => new SqlServerDialect(),
        _ => new MySqlDialect(),
    };

    public abstract DbConnection CreateConnection(DatabaseSettings settings, string? password);

    public virtual string Describe(string serverVersion) => $"{Product} {serverVersion.Split(' ')[0]}";

    /// <summary>The kind of an error, and the server's own words.</summary>
    public abstract (DatabaseFault Fault, string Message) Classify(Exception error);

    public abstract string Quote(string name);

    public string Quote(DatabaseTable table) => table.Schema is null ? Quote(table.Name) : $"{Quote(table.Schema)}.{Quote(table.Name)}";

    /// <summary>Starts a transaction that leaves nothing behind.</summary>
    public abstract void BeginReading(Session session, int? limit);

    /// <summary>The statement for a selection. A watermark is its one parameter.</summary>
    public virtual string Select(Selection selection, int? limit)
    {
        // On lines of its own, because a query may end in a comment.
        var rows = $"SELECT * FROM {(selection.Table is { } table ? Quote(table) : $"(\n{selection.Query}\n) AS {Quote("source")}")}";
        return selection.Above is { } mark ? $"{rows} WHERE {Quote(mark.Column)} > {Parameter(mark.Type)}" : selection.Query ?? rows;
    }

    public abstract void Prepare(DbCommand command, string? parameter);

    public abstract SourceColumn Map(DbColumn column);

    /// <summary>The parameter, which is sent as text, as a value that compares exactly with a column of this type.</summary>
    protected abstract string Parameter(DataType type);

    protected static string Enclose(string text, char open, char close) =>
        $"{open}{text.Replace($"{close}", $"{close}{close}", StringComparison.Ordinal)}{close}";
}
