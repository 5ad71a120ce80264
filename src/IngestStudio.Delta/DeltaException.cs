using IngestStudio.Lake;

namespace IngestStudio.Delta;

/// <summary>A table cannot be read or written as asked. The message names the table and the cause.</summary>
internal sealed class DeltaException(LakeLocation table, string reason, Exception? cause = null)
    : StudioException($"{table}: {reason}", cause);
