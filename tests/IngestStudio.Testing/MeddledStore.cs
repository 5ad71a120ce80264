using IngestStudio.Lake;

namespace IngestStudio.Testing;

/// <summary>Lets a test act as another process would, once, just before the first file that it names is opened or begun.</summary>
internal sealed class MeddledStore(ILakeStore inner, Func<LakePath, bool> when, Action meddle) : ForwardingStore(inner)
{
    private Action? _meddle = meddle;

    public override Stream OpenRead(LakeEntry file)
    {
        Before(file.Path);
        return base.OpenRead(file);
    }

    public override IPendingFile Create(LakePath path)
    {
        Before(path);
        return base.Create(path);
    }

    private void Before(LakePath path)
    {
        if (when(path))
            Interlocked.Exchange(ref _meddle, null)?.Invoke();
    }
}
