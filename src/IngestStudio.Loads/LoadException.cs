using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>A load was refused or could not be finished. The table is as it was, unless the message says otherwise.</summary>
public sealed class LoadException(string message) : StudioException(message);
