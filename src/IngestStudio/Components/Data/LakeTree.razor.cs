using IngestStudio.Components.Common;
using IngestStudio.Components.Shell;
using IngestStudio.Files;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.JSInterop;

namespace IngestStudio.Components.Data;

/// <summary>The explorer pane. It opens the folders above whatever the front tab shows.</summary>
public sealed partial class LakeTree : IDisposable
{
    private readonly TreeNode _root = new(new LakeEntry(LakePath.Root, IsFolder: true, 0, default, ""), EntryKind.Container);
    private LakePath? _current;
    private ContextMenu _menu = null!;
    private LakeEntry? _menuEntry;
    private bool _mustReveal;

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    [Inject]
    private StudioLake Lake { get; set; } = null!;

    [Inject]
    private LakeFiles Files { get; set; } = null!;

    [Inject]
    private Workspace Workspace { get; set; } = null!;

    public void Dispose()
    {
        Workspace.Changed -= OnTabsChanged;
        Files.Changed -= OnFilesChanged;
    }

    protected override async Task OnInitializedAsync()
    {
        await _root.ExpandAsync(Lake.Store);
        await FollowFrontTabAsync();
    }

    protected override void OnInitialized()
    {
        Workspace.Changed += OnTabsChanged;
        Files.Changed += OnFilesChanged;
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (!_mustReveal)
            return;
        _mustReveal = false;
        await using var script = new ScriptModule(Browser, "shell.js");
        await script.CallAsync("revealTreeSelection");
    }

    private string NameOf(TreeNode node) => node == _root ? Lake.Name : node.Path.Name;

    private void OnTabsChanged() => _ = InvokeAsync(FollowFrontTabAsync);

    private void OnFilesChanged(LakePath path) => _ = InvokeAsync(() => ReloadAsync(node => node.Path == path.Parent));

    private async Task FollowFrontTabAsync()
    {
        var path = DataHub.PathShownBy(Workspace.Active);
        if (path == _current)
            return;
        _current = path;
        StateHasChanged();
        for (var node = _root; path is { } target && node is { CanExpand: true }; node = Toward(target, node))
        {
            if (node.Path != target && (!node.IsExpanded || Toward(target, node) is null))
                await node.ExpandAsync(Lake.Store);
        }

        _mustReveal = true;
        StateHasChanged();

        static TreeNode? Toward(LakePath target, TreeNode node) => node.Children.FirstOrDefault(child => target.IsWithin(child.Path));
    }

    private async Task ReloadAsync(Func<TreeNode, bool> which)
    {
        var open = _root.Lines().Select(line => line.Node).Distinct().Where(node => node.IsExpanded).ToList();
        await Task.WhenAll(open.Where(which).Select(node => node.ExpandAsync(Lake.Store)));
        StateHasChanged();
    }

    private async Task ToggleAsync(TreeNode node)
    {
        if (node.IsExpanded)
            node.Collapse();
        else if (node.CanExpand)
            await node.ExpandAsync(Lake.Store);
    }

    private Task ShowMenuAsync(TreeNode node, MouseEventArgs click)
    {
        _menuEntry = node.Entry;
        return node == _root ? Task.CompletedTask : _menu.OpenAsync(click.PageX, click.PageY);
    }
}
