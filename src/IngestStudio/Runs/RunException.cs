using IngestStudio.Lake;

namespace IngestStudio.Runs;

internal enum RunFault
{
    InvalidRequest,
    NotFound,

    /// <summary>The run is not in a state that allows this.</summary>
    Conflict,
    Unavailable,
}

internal sealed class RunException(RunFault fault, string message, Exception? cause = null) : StudioException(message, cause)
{
    public RunFault Fault { get; } = fault;
}
