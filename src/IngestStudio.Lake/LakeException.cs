namespace IngestStudio.Lake;

/// <summary>A failure whose message is written for the user: it names the file, the place and the cause.</summary>
public abstract class StudioException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the same work may succeed later, with nothing changed by the user.</summary>
    public virtual bool IsPassing => InnerException is IOException or StudioException { IsPassing: true };
}

public enum LakeFault
{
    NotFound,
    AlreadyExists,
    InvalidPath,
    Denied,

    /// <summary>The file is no longer the version that was listed.</summary>
    Changed,
    Storage,
}

public sealed class LakeException(LakeFault fault, string message, Exception? cause = null) : StudioException(message, cause)
{
    public LakeFault Fault { get; } = fault;

    public override bool IsPassing => Fault is LakeFault.Changed or LakeFault.Storage;
}
