using System.Data.Common;
using System.Text.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.State;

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
            return File.Exists(StampFile(home)) && StateDatabase.Of(home).MayExist ? File.ReadAllText(StampFile(home)) : null;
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
        var database = StateDatabase.Of(home);
        try
        {
            return database.Read("Choices", ["Root", "Pattern", "FormatVersion", "Document"], row =>
            {
                if (row.GetInt32(2) > ChoiceRecord.CurrentFormatVersion)
                    throw new HostException($"{database.Name}: the choices for {row.GetString(1)} were saved by a newer IngestStudio.");
                var options = JsonSerializer.Deserialize<ReadOptions>(row.GetString(3), LoadDefinition.Json) ?? ReadOptions.Detect;
                return new SavedChoice(row.GetString(0), LakePath.Parse(row.GetString(1)), options);
            });
        }
        catch (Exception error) when (error is DbException or JsonException)
        {
            throw new HostException($"{database.Name}: the saved choices cannot be read. {error.Message}", error);
        }
    }

    private static string StampFile(string home) => Path.Join(home, "choices.stamp");
}
