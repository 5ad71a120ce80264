using IngestStudio.Lake;

namespace IngestStudio.Hosting;

/// <summary>The server cannot start.</summary>
internal sealed class HostException(string message, Exception? cause = null) : StudioException(message, cause);
