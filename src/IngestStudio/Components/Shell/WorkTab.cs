namespace IngestStudio.Components.Shell;

/// <summary>An open tab. Its components receive it as a cascading parameter.</summary>
public sealed class WorkTab
{
    internal WorkTab(PageAddress address, TabContent content) => (Address, Content) = (address, content);

    internal string Id { get; } = $"tab-{Guid.NewGuid():N}";

    internal PageAddress Address { get; set; }

    internal TabContent Content { get; set; }

    internal bool IsUnsaved { get; set; }

    /// <summary>Asked when the user closes it.</summary>
    internal Func<Task<bool>>? MayClose { get; set; }

    /// <summary>Gives the address to pass on, if that is not its own. Null from it means that there is none, and it has said why.</summary>
    internal Func<Task<PageAddress?>>? Share { get; set; }

    /// <summary>When it was last in front. A tab restored after a reload has 0, and costs nothing until it is shown.</summary>
    internal long LastShown { get; set; }
}
