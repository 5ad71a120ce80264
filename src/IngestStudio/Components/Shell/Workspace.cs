using IngestStudio.Components.Common;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Shell;

/// <summary>The tabs of one browser window. The URL decides which is in front, so any link opens a tab.</summary>
internal sealed class Workspace(NavigationManager navigation, IServiceProvider services)
{
    /// <summary>Every tab holds its rows in the server's memory; past this, the one unused for longest closes.</summary>
    public const int MaxTabs = 24;

    private const char UnsavedMark = '*';

    private readonly List<WorkTab> _tabs = [];

    /// <summary>Addresses given to the browser by <see cref="Remember"/>, oldest first, that it has yet to report back.</summary>
    private readonly Queue<PageAddress> _unconfirmed = [];
    private long _navigations;

    public event Action? Changed;

    public IReadOnlyList<WorkTab> Tabs => _tabs;

    public WorkTab? Active { get; private set; }

    /// <summary>The tabs as <see cref="RestoreAsync"/> takes them.</summary>
    public IEnumerable<string> Addresses() => _tabs.Select(tab => $"{(tab.IsUnsaved ? UnsavedMark : "")}{tab.Address}");

    public async Task RestoreAsync(IEnumerable<string> urls)
    {
        foreach (var url in urls.Take(MaxTabs))
        {
            var address = PageAddress.Parse(url.TrimStart(UnsavedMark));
            Place(address, await ResolveAsync(address)).IsUnsaved = url.StartsWith(UnsavedMark);
        }
    }

    /// <summary>Brings the tab for the browser's URL to the front.</summary>
    public async Task FollowUrlAsync()
    {
        var (address, turn) = (PageAddress.Parse(navigation.ToBaseRelativePath(navigation.Uri)), ++_navigations);
        if (!_unconfirmed.TryDequeue(out var expected) || expected != address)
            _unconfirmed.Clear();
        var content = await ResolveAsync(address);

        // An older address would undo a choice for a moment, and a click in that moment would build on it.
        if (turn != _navigations || (_unconfirmed.LastOrDefault() is { } newer && newer.Path == address.Path && newer != address))
            return;
        Active = Place(address, content);
        Active.LastShown = turn;
        if (_tabs.Count > MaxTabs)
            _tabs.Remove(_tabs.MinBy(tab => tab.LastShown)!);
        Changed?.Invoke();
    }

    public void Open(PageAddress address) => navigation.NavigateTo(address.ToString());

    /// <summary>Keeps a tab's view state in its URL, without a new entry in the browser's history.</summary>
    public void Remember(WorkTab tab, PageAddress address)
    {
        tab.Address = address;
        if (tab != Active)
            return;
        _unconfirmed.Enqueue(address);
        navigation.NavigateTo(address.ToString(), replace: true);
    }

    /// <summary>Closes a tab that only leads on, so that Back does not return to it.</summary>
    public void Replace(WorkTab tab, PageAddress next)
    {
        _tabs.Remove(tab);
        navigation.NavigateTo(next.ToString(), replace: tab == Active);
    }

    public void Describe(WorkTab tab, string title, bool isUnsaved)
    {
        if ((tab.Content.Title, tab.IsUnsaved) == (title, isUnsaved))
            return;
        (tab.Content, tab.IsUnsaved) = (tab.Content with { Title = title }, isUnsaved);
        Changed?.Invoke();
    }

    /// <param name="next">Where to go then. Without it, a closed front tab gives way to the one used before.</param>
    public void Close(Predicate<WorkTab> which, PageAddress? next = null)
    {
        _tabs.RemoveAll(which);
        if (next is not null || (Active is not null && !_tabs.Contains(Active)))
            Open(next ?? _tabs.MaxBy(tab => tab.LastShown)?.Address ?? PageAddress.Of());
        Changed?.Invoke();
    }

    private static TabContent Failure(PageAddress address, string title, string message) => TabContent.Of<ErrorState>(
        $"failed:{address.Path}", title, Icons.Material.Outlined.ErrorOutline,
            (nameof(ErrorState.Title), title), (nameof(ErrorState.Message), message));

    private WorkTab Place(PageAddress address, TabContent content)
    {
        if (_tabs.Find(open => open.Content.Key == content.Key) is not { } tab)
            _tabs.Add(tab = new WorkTab(address, content));
        (tab.Address, tab.Content) = (address, content);
        return tab;
    }

    private async Task<TabContent> ResolveAsync(PageAddress address)
    {
        try
        {
            return await Task.Run(() => Hub.Of(address)?.Open(address, services))
                ?? Failure(address, "Not found", $"There is nothing at /{string.Join('/', address.Segments)}.");
        }
        catch (Lake.StudioException error)
        {
            return Failure(address, "Cannot open", error.Message);
        }
    }
}
