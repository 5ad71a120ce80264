namespace IngestStudio.Lake.Local;

/// <summary>Maps lake paths to real paths, following symbolic links only as far as they stay below the root.</summary>
internal sealed class RootFence
{
    private const int MaxLinks = 40;
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    private readonly string _prefix;

    public RootFence(string root)
    {
        var full = Path.GetFullPath(root);
        var drive = Path.GetPathRoot(full)!;
        Root = Walk(drive, full[drive.Length..]) ?? throw new LakeException(LakeFault.InvalidPath, $"{root}: its links form a cycle.");
        _prefix = Path.EndsInDirectorySeparator(Root) ? Root : Root + Path.DirectorySeparatorChar;
    }

    public string Root { get; }

    /// <summary>The real path of what <paramref name="path"/> points to.</summary>
    public string Follow(LakePath path) =>
        TryFollow(path) ?? throw new LakeException(LakeFault.InvalidPath, $"{path} leads out of the lake.");

    public string? TryFollow(LakePath path) =>
        path.Segments.All(IsPlainName) && Walk(Root, path.ToString()) is { } real
        && (real == Root || real.StartsWith(_prefix, StringComparison.Ordinal)) ? real : null;

    /// <summary>The real path of the entry itself, which may be a link: for renaming, replacing and deleting.</summary>
    public string Reach(LakePath path) => !path.IsRoot && IsPlainName(path.Name)
        ? Path.Join(Follow(path.Parent), path.Name)
        : throw new LakeException(LakeFault.InvalidPath, path.IsRoot
            ? "The lake's root cannot be changed."
            : $"{path} is not a valid name.");

    private static bool IsPlainName(string name) => !OperatingSystem.IsWindows() || !name.AsSpan().ContainsAny('\\', ':');

    private static string? Walk(string current, string relative)
    {
        var names = new Stack<string>(Enumerable.Reverse(relative.Split(Separators, StringSplitOptions.RemoveEmptyEntries)));
        var links = 0;
        while (names.TryPop(out var name))
        {
            var next = name switch { "." => current, ".." => Path.GetDirectoryName(current) ?? current, _ => Path.Join(current, name) };
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                current = next;
                continue;
            }

            if (++links > MaxLinks)
                return null;
            var drive = Path.GetPathRoot(target) ?? "";
            current = drive.Length > 0 ? drive : current;
            foreach (var part in Enumerable.Reverse(target[drive.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries)))
                names.Push(part);
        }

        return current;
    }
}
