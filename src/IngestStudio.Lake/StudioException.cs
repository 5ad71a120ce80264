namespace IngestStudio.Lake;

/// <summary>A failure whose message is written for the user: it names the file, the place and the cause.</summary>
internal abstract class StudioException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the same work may succeed later, with nothing changed by the user.</summary>
    internal virtual bool IsPassing => InnerException is IOException or StudioException { IsPassing: true };
}
