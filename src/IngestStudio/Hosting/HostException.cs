using System.Data.Common;
using IngestStudio.Lake;

namespace IngestStudio.Hosting;

/// <summary>The server cannot start, or its state cannot be used.</summary>
internal sealed class HostException(string message, Exception? cause = null) : StudioException(message, cause)
{
    internal override bool IsPassing => base.IsPassing || InnerException is DbException { IsTransient: true };
}
