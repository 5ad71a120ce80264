using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>A load was refused or could not be finished. The table is as it was, unless the message says otherwise.</summary>
internal sealed class LoadException(string message, bool isPassing = false, Exception? cause = null) : StudioException(message, cause)
{
    internal override bool IsPassing => isPassing;
}

/// <param name="step">Counted from 0.</param>
internal sealed class StepException(int step, string reason) : StudioException($"Step {step + 1}: {reason}")
{
    public int Step { get; } = step;

    public string Reason { get; } = reason;
}
