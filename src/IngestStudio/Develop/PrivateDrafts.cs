using System.Text.Json;
using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.State;

namespace IngestStudio.Develop;

/// <summary>The scripts that Viewers type. They are files in the home, for one sign-in, and nobody else sees them.</summary>
internal sealed class PrivateDrafts(StudioOptions options, Sessions sessions)
{
    private const string Ending = ".v1.json";

    private string Root => Path.Join(options.Home, "private-drafts");

    public List<DocumentRecord> List(Guid session) => Use<List<DocumentRecord>>(() => Directory.Exists(FolderOf(session))
        ? [.. Directory.GetFiles(FolderOf(session), $"*{Ending}").Select(Read).OfType<DocumentRecord>()]
        : []);

    public DocumentRecord? Find(Guid session, Guid id) => Use(() => Read(FileOf(session, id)));

    /// <returns>Whether it is new.</returns>
    public bool Keep(Guid session, DocumentRecord draft) => Use(() =>
    {
        if (!Directory.Exists(FolderOf(session)))
            Sweep();
        var (file, pending) = (FileOf(session, draft.Id), Path.Join(FolderOf(session), $"{Guid.NewGuid():N}.tmp"));
        var isNew = !File.Exists(file);
        PrivateFile.Write(pending, JsonSerializer.SerializeToUtf8Bytes(draft, Document.Json));
        File.Move(pending, file, overwrite: true);
        return isNew;
    });

    /// <returns>Whether there was one.</returns>
    public bool Discard(Guid session, Guid id) => Use(() =>
    {
        var exists = File.Exists(FileOf(session, id));
        if (exists)
            File.Delete(FileOf(session, id));
        return exists;
    });

    private static DocumentRecord? Read(string file)
    {
        try
        {
            return JsonSerializer.Deserialize<DocumentRecord>(File.ReadAllBytes(file), Document.Json);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Removes the drafts of sign-ins that have ended.</summary>
    private void Sweep()
    {
        foreach (var folder in Directory.CreateDirectory(Root).GetDirectories())
        {
            if (DateTime.UtcNow - folder.LastWriteTimeUtc > Sessions.Lifetime
                || (Guid.TryParse(folder.Name, out var session) && sessions.IsSignedOut(session)))
            {
                folder.Delete(recursive: true);
            }
        }
    }

    private string FolderOf(Guid session) => Path.Join(Root, $"{session:N}");

    private string FileOf(Guid session, Guid id) => Path.Join(FolderOf(session), $"{id:N}{Ending}");

    private T Use<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            throw new DevelopException($"{Root}: your unsaved scripts cannot be kept or read. {error.Message}");
        }
    }
}
