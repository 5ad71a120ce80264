namespace IngestStudio.Lake.Local;

/// <summary>Writes beside the target under a hidden name, then flushes and renames.</summary>
internal sealed class PendingLocalFile : IPendingFile
{
    public const string Suffix = ".ingeststudio-pending";

    private readonly string _target;
    private readonly string _name;
    private readonly string _folder;
    private readonly FileStream _stream;

    public PendingLocalFile(string target, string name)
    {
        (_target, _name) = (target, name);
        _folder = Path.GetDirectoryName(target)!;

        // The start of the target's name tells whose file it was, should the process die.
        var path =
            Path.Join(_folder, $".{string.Concat(Path.GetFileName(target).Where(char.IsAscii).Take(64))}.{Guid.NewGuid():N}{Suffix}");
        Directory.CreateDirectory(_folder);
        _stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
    }

    public Stream Content => _stream;

    public static bool IsPending(ReadOnlySpan<char> fileName) => fileName.EndsWith(Suffix);

    public bool TryPublish() => LocalErrors.Guard(_name, () =>
    {
        Seal();
        if (!NativeFiles.TryMoveIfAbsent(_stream.Name, _target))
            return false;
        NativeFiles.FlushFolder(_folder);
        return true;
    });

    public void Replace(string? expectedVersion = null) => LocalErrors.Guard(_name, () =>
    {
        Seal();
        var current = new FileInfo(_target);
        if (expectedVersion is not null
            && (!current.Exists || LocalStore.VersionOf(current.Length, current.LastWriteTimeUtc) != expectedVersion))
        {
            throw new LakeException(LakeFault.Changed, $"{_name} has changed since it was read, so it was not replaced.");
        }

        if (current.Exists && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(_stream.Name, current.UnixFileMode);
        File.Move(_stream.Name, _target, overwrite: true);
        NativeFiles.FlushFolder(_folder);
    });

    public void Dispose()
    {
        try
        {
            _stream.Dispose();
        }
        catch (IOException)
        {
            // Flushing fails on a full disk, and the content is being thrown away.
        }

        if (File.Exists(_stream.Name))
            File.Delete(_stream.Name);
    }

    private void Seal()
    {
        if (!_stream.CanWrite)
            return;
        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
    }
}
