using System.Text.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.State;
using Microsoft.Data.Sqlite;

namespace IngestStudio.Reading;

/// <summary>
/// Reads saved choices without Entity Framework, which would slow every command's start. A stamp file beside the database
/// exists only while choices do and changes with them, so most readers never open the database at all.
/// </summary>
internal static class ChoiceTable
{
    /// <summary>Null when nothing is saved.</summary>
    public static string? StampOf(string home)
    {
        try
        {
            return File.Exists(StampFile(home)) && File.Exists(StudioState.FileIn(home)) ? File.ReadAllText(StampFile(home)) : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    public static void Stamp(string home, bool hasChoices)
    {
        if (!hasChoices)
        {
            File.Delete(StampFile(home));
            return;
        }

        var pending = $"{StampFile(home)}.new";
        File.WriteAllText(pending, Guid.NewGuid().ToString("N"));
        File.Move(pending, StampFile(home), overwrite: true);
    }

    /// <exception cref="HostException">The database is damaged, or from a newer version.</exception>
    public static List<SavedChoice> Read(string home)
    {
        var file = StudioState.FileIn(home);
        try
        {
            var settings = new SqliteConnectionStringBuilder { DataSource = file, Mode = SqliteOpenMode.ReadWrite, Pooling = false };
            using var connection = new SqliteConnection(settings.ToString());
            connection.Open();
            using var command = new SqliteCommand("SELECT Root, Pattern, FormatVersion, Document FROM Choices", connection);
            using var rows = command.ExecuteReader();
            var choices = new List<SavedChoice>();
            while (rows.Read())
            {
                if (rows.GetInt32(2) > ChoiceRecord.CurrentFormatVersion)
                    throw new HostException($"{file}: the choices for {rows.GetString(1)} were saved by a newer IngestStudio.");
                var options = JsonSerializer.Deserialize<ReadOptions>(rows.GetString(3), LoadDefinition.Json) ?? ReadOptions.Detect;
                choices.Add(new SavedChoice(rows.GetString(0), LakePath.Parse(rows.GetString(1)), options));
            }

            return choices;
        }
        catch (Exception error) when (error is SqliteException or JsonException)
        {
            throw new HostException($"{file}: the saved choices cannot be read. {error.Message}", error);
        }
    }

    private static string StampFile(string home) => Path.Join(home, "choices.stamp");
}
