namespace IngestStudio.Lake;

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
