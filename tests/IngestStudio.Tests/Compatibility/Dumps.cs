using System.Diagnostics;
using IngestStudio.Tests.Commands;
using Microsoft.Data.Sqlite;

namespace IngestStudio.Tests.Compatibility;

/// <summary>Databases as the SQL that makes them again, which can be reviewed and can have its paths replaced.</summary>
internal static class Dumps
{
    private static readonly string[] Noise = ["--", "\\", "SET ", "SELECT pg_catalog.set_config"];

    public static string OfSqlite(string file)
    {
        using var connection = new SqliteConnection($"Data Source={file};Pooling=false");
        connection.Open();
        string[] lines =
        [
            $"PRAGMA journal_mode = {Texts("PRAGMA journal_mode")[0]};",
            "BEGIN;",
            .. Texts("SELECT sql || ';' FROM sqlite_master WHERE name NOT LIKE 'sqlite%' ORDER BY type DESC, name"),
            .. Texts("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY name").SelectMany(Inserts),
            "COMMIT;",
        ];
        return string.Join('\n', lines) + "\n";

        List<string> Inserts(string table)
        {
            var values = Texts($"SELECT name FROM pragma_table_info('{table}')").Select(column => $"quote(\"{column}\")");
            return Texts($"SELECT 'INSERT INTO \"{table}\" VALUES (' || {string.Join(" || ', ' || ", values)} || ');' FROM \"{table}\"");
        }

        List<string> Texts(string sql)
        {
            using var command = new SqliteCommand(sql, connection);
            using var rows = command.ExecuteReader();
            return [.. rows.Cast<System.Data.IDataRecord>().Select(row => row.GetString(0))];
        }
    }

    public static async Task<string> OfPostgresAsync(TestDatabase database)
    {
        var (_, host, port, name, user, _) = database.Settings;
        var dump = await CommandRun.OfAsync(
            new ProcessStartInfo("pg_dump", ["--inserts", "--no-owner", "-h", host, "-p", $"{port}", "-U", user, name])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["PGPASSWORD"] = TestDatabase.Password, ["PGTZ"] = "UTC" },
            });
        Assert.True(dump.Exit == 0, dump.Error);
        var lines = dump.Output.Split('\n')
            .Where(line => line != "" && !Noise.Any(start => line.StartsWith(start, StringComparison.Ordinal)));
        return string.Join('\n', lines) + "\n";
    }
}
