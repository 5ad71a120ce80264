using IngestStudio.Access;
using IngestStudio.Formats.Repair;
using IngestStudio.Hosting;
using IngestStudio.Lake;

namespace IngestStudio.Files;

/// <summary>The changes that users make to the lake by hand. Calls block, and fail with <see cref="LakeException"/>.</summary>
internal sealed class LakeFiles(StudioLake lake, Gate gate)
{
    /// <summary>Something was put at, or taken from, this path. Raised on any thread.</summary>
    public event Action<LakePath>? Changed;

    /// <summary>The path of a new entry, whose name a user typed.</summary>
    public static LakePath Child(LakePath folder, string name)
    {
        if (string.IsNullOrWhiteSpace(name))
            throw new LakeException(LakeFault.InvalidPath, "Enter a name.");
        if (name is "." or ".." || name.Any(letter => letter is '/' or '\\' || char.IsControl(letter)))
            throw new LakeException(LakeFault.InvalidPath, @"A name cannot be . or .. and cannot hold /, \ or control characters.");
        return folder.Combine(name);
    }

    /// <summary>Tells open listings about a change that was made in another way.</summary>
    public void Announce(LakePath path) => Changed?.Invoke(path);

    public void CreateFolder(LakePath parent, string name) => gate.Run(Role.Engineer, "Create folder", $"{parent}/{name}", () =>
    {
        var path = Child(parent, name);
        if (lake.Store.Find(path) is not null)
            throw Exists(path);
        lake.Store.CreateFolder(path);
        Changed?.Invoke(path);
    });

    public void Rename(LakePath path, string name) => gate.Run(Role.Engineer, "Rename", $"{path} → {name}", () =>
    {
        var target = Child(NotRoot(path).Parent, name);
        if (target == path)
            return;
        lake.Store.Move(path, target);
        Changed?.Invoke(path);
    });

    public void Delete(LakePath path) => gate.Run(Role.Engineer, "Delete", $"{path}", () =>
    {
        var hadParent = lake.Store.Find(path.Parent) is not null;
        try
        {
            lake.Store.Delete(NotRoot(path));

            // On a Blob account, a folder would go with its last file.
            if (hadParent && lake.Store.Find(path.Parent) is null)
                lake.Store.CreateFolder(path.Parent);
        }
        finally
        {
            // A folder may be gone in part.
            Changed?.Invoke(path);
        }
    });

    /// <summary>The file appears once all of it has arrived, or not at all.</summary>
    public Task UploadAsync(LakePath path, Stream content, bool overwrite, CancellationToken cancellation) => gate.RunAsync(
        Role.Engineer, "Upload", $"{path}", async () =>
    {
        if (lake.Store.Find(NotRoot(path)) is { } existing && (existing.IsFolder || !overwrite))
            throw Exists(path);
        using var file = lake.Store.Create(path);
        try
        {
            await content.CopyToAsync(file.Content, cancellation);
        }
        catch (IOException error)
        {
            throw new LakeException(LakeFault.Storage, $"{path} was not uploaded: {error.Message}", error);
        }

        if (overwrite)
            file.Replace();
        else if (!file.TryPublish())
            throw Exists(path);
        Changed?.Invoke(path);
    });

    /// <summary>Writes a repaired file, which may take the original's place.</summary>
    public RepairOutcome Repair(RepairedCopy copy, LakePath source, LakePath output) => gate.Run(
        Role.Engineer, output == source ? "Replace with repair" : "Save repair", output == source ? $"{source}" : $"{source} → {output}",
        copy.Write);

    private static LakePath NotRoot(LakePath path) =>
        path.IsRoot ? throw new LakeException(LakeFault.InvalidPath, "The path is empty.") : path;

    private static LakeException Exists(LakePath path) => new(LakeFault.AlreadyExists, $"{path} already exists.");
}
