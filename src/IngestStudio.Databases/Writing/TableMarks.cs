using System.Security.Cryptography;
using System.Text;
using IngestStudio.Databases.Dialects;

namespace IngestStudio.Databases.Writing;

/// <param name="Name">Letters, digits and dots.</param>
/// <param name="From">Null for a new mark.</param>
internal sealed record MarkChange(string Name, long? From, long To);

/// <summary>
/// Numbers that are committed with a table's rows, as Delta's <c>txn</c> actions are. They lie in a table of their own beside it.
/// </summary>
internal sealed class TableMarks(DatabaseTable table, DatabaseDialect dialect)
{
    private readonly DatabaseTable _marks = table with { Name = "ingeststudio_streams_v1" };

    // A digest, so that no user's text goes into the statements.
    private readonly string _owner = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(table.Name)))[..32];

    private string Quoted => dialect.Quote(_marks);

    public Dictionary<string, long> Read(Session session, Func<Session, DatabaseTable, bool> exists) => exists(session, _marks)
        ? session.List($"SELECT name, mark FROM {Quoted} WHERE target = '{_owner}'", row => (row.GetString(0), row.GetInt64(1)))
            .ToDictionary()
        : [];

    /// <exception cref="DatabaseException">Another writer has moved one of them.</exception>
    public void Move(Session session, TableWrite write, Func<Session, DatabaseTable, bool> exists)
    {
        if (!exists(session, _marks))
        {
            session.Execute($"CREATE TABLE {Quoted} "
                + "(target varchar(32) NOT NULL, name varchar(100) NOT NULL, mark bigint NOT NULL, PRIMARY KEY (target, name))");
        }

        // They belong to a table of this name that has been dropped.
        if (write.Mode == TableMode.Create)
            session.Execute($"DELETE FROM {Quoted} WHERE target = '{_owner}'");
        foreach (var (name, from, to) in write.Marks)
        {
            var row = $"target = '{_owner}' AND name = '{name}'";
            var moved = session.Execute(from is null
                ? $"INSERT INTO {Quoted} SELECT '{_owner}', '{name}', {to} WHERE NOT EXISTS (SELECT 1 FROM {Quoted} WHERE {row})"
                : $"UPDATE {Quoted} SET mark = {to} WHERE {row} AND mark = {from}");
            if (moved != 1)
                throw new DatabaseException($"{session.Place}: another load added rows meanwhile. Nothing was loaded.") { MayPass = true };
        }
    }
}
