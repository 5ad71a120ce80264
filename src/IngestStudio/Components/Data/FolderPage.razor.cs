using System.Runtime.CompilerServices;
using IngestStudio.Components.Common;
using IngestStudio.Components.Grid;
using IngestStudio.Components.Shell;
using IngestStudio.Files;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Data;

public sealed partial class FolderPage : IDisposable
{
    private const string SearchKey = "search";
    private const string RecursiveKey = "recursive";
    private const string SortKey = "sort";
    private const string OrderKey = "order";

    private readonly LatestWork<ListingSource> _listing = new();
    private (LakePath Folder, string Search, bool IsRecursive, GridSort Sort, DateTimeOffset Modified)? _listed;

    // The whole listing, once read, so that sorting and searching need not ask the store again.
    private StrongBox<Listing?> _everything = new();
    private string _typed = "";
    private string? _sent;

    [Parameter, EditorRequired]
    public LakePath Folder { get; set; }

    /// <summary>When the folder last changed, as of the latest visit to this tab.</summary>
    [Parameter]
    public DateTimeOffset Modified { get; set; }

    [Inject]
    private LakeFiles Files { get; set; } = null!;

    [Inject]
    private Viewer Viewer { get; set; } = null!;

    private ListingSource? Shown => _listing.Value?.Listing.Folder == Folder ? _listing.Value : null;

    private bool IsTop => MountedStore.IsTop(Folder);

    private string SearchText => Address[SearchKey] ?? "";

    /// <summary>At the top there are only containers, so a search is meant for what is in them.</summary>
    private bool IsRecursive => Address[RecursiveKey] is { } chosen ? chosen == "true" : IsTop && SearchText.Length > 0;

    private GridSort Sort => new(
        (int)Address.Choice<ListingOrder>(SortKey).GetValueOrDefault(), IsDescending: Address[OrderKey] == "desc");

    public void Dispose()
    {
        Files.Changed -= OnFilesChanged;
        _listing.Dispose();
    }

    protected override void OnInitialized() => Files.Changed += OnFilesChanged;

    protected override Task OnParametersSetAsync()
    {
        var (before, wanted) = (_listed, (Folder, SearchText, IsRecursive, Sort, Modified));
        _listed = wanted;

        // The URL lags behind the keyboard, so it only fills the box when the search came from elsewhere.
        if (before?.Folder != Folder || (before?.Search != SearchText && SearchText != _sent))
            _typed = SearchText;
        return before == wanted ? Task.CompletedTask
            : (before?.Folder, before?.IsRecursive, before?.Modified) == (Folder, IsRecursive, Modified) ? ListAsync() : RefreshAsync();
    }

    private Task RefreshAsync()
    {
        _everything = new();
        return ListAsync();
    }

    private Task ListAsync()
    {
        var (folder, search, recursive, sort) = (new LakeLocation(Lake.Store, Folder), SearchText.Trim(), IsRecursive, Sort);
        var everything = _everything;
        return _listing.RunAsync(cancellation =>
        {
            var found = everything.Value?.Narrow(search, cancellation) ?? Listing.Read(folder, search, recursive, cancellation);
            if (search.Length == 0 && !found.IsCut)
                everything.Value = found;
            return new ListingSource(folder.Store, found, sort, Viewer);
        });
    }

    private void Search(string? text)
    {
        _sent = _typed = text ?? "";
        Show(Tab.Address.With(SearchKey, _typed.Length > 0 ? _typed : null));
    }

    private void ChooseDepth(bool isRecursive) => Show(Tab.Address.With(RecursiveKey, isRecursive ? "true" : IsTop ? "false" : null));

    private void SortBy(GridSort sort) =>
        Show(Tab.Address.WithChoice<ListingOrder>(SortKey, (ListingOrder)sort.Column).With(OrderKey, sort.IsDescending ? "desc" : null));

    private void OnFilesChanged(LakePath path) => _ = InvokeAsync(async () =>
    {
        if (!path.IsWithin(Folder) && !Folder.IsWithin(path))
            return;
        await RefreshAsync();
        StateHasChanged();
    });
}
