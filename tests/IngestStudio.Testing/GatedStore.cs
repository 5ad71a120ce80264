using IngestStudio.Lake;

namespace IngestStudio.Testing;

/// <summary>A store whose writes wait while its gate is closed, which holds a real load in mid-run for as long as a test needs.</summary>
internal sealed class GatedStore(ILakeStore inner) : ForwardingStore(inner)
{
    private volatile TaskCompletionSource? _gate;

    public bool HoldsReads { get; set; }

    public void Close() => _gate ??= new TaskCompletionSource();

    public void Open() => Interlocked.Exchange(ref _gate, null)?.SetResult();

    public override Stream OpenRead(LakeEntry file)
    {
        if (HoldsReads)
            _gate?.Task.Wait();
        return base.OpenRead(file);
    }

    public override IPendingFile Create(LakePath path)
    {
        _gate?.Task.Wait();
        return base.Create(path);
    }
}
