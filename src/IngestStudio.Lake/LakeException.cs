namespace IngestStudio.Lake;

internal enum LakeFault
{
    NotFound,
    AlreadyExists,
    InvalidPath,
    Denied,

    /// <summary>The file is no longer the version that was listed.</summary>
    Changed,
    Storage,
}

internal sealed class LakeException(LakeFault fault, string message, Exception? cause = null) : StudioException(message, cause)
{
    public LakeFault Fault { get; } = fault;

    internal override bool IsPassing => Fault is LakeFault.Changed or LakeFault.Storage;
}
