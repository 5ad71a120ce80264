using IngestStudio.Lake;

namespace IngestStudio.Topics;

/// <summary>A broker refused something, could not be reached, or no longer has what is asked for.</summary>
internal sealed class TopicException(TopicAddress place, string cause, bool isPassing = false) : StudioException($"{place}: {cause}")
{
    internal override bool IsPassing => isPassing;
}
