using IngestStudio.Lake;

namespace IngestStudio.Databases;

/// <summary>A database refused something, or could not be reached. The driver's own exception is left behind, so no log gets it.</summary>
internal sealed class DatabaseException(string message) : StudioException(message)
{
    /// <summary>Whether trying again later may help, and is safe.</summary>
    public bool MayPass { get; init; }

    /// <summary>The connection was lost while the server committed.</summary>
    public bool MayHaveCommitted { get; init; }

    internal override bool IsPassing => MayPass;
}

internal enum DatabaseFault
{
    Other,
    Unreachable,
    SignIn,
    NoDatabase,
    NoTable,
    Denied,
    ReadOnly,
    Lost,
}
