namespace IngestStudio.Loads;

/// <summary>The phase that a write is in. Safe to poll from any thread.</summary>
internal sealed class PhaseSwitch
{
    private volatile LoadPhase _current;

    /// <summary>Raised on the load's thread, for those who must not miss a short phase.</summary>
    public event Action? Entered;

    public LoadPhase Current => _current;

    public void Enter(LoadPhase phase)
    {
        _current = phase;
        Entered?.Invoke();
    }
}
