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
    private List<TreeNode> _roots = [];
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
        await _roots[0].ExpandAsync(Lake.Store);
        await FollowFrontTabAsync();
    }

    protected override void OnInitialized()
    {
        _roots = [TreeNode.Top(Lake.Start)];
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

    private static string IconOf(TreeNode node) =>
        node.Path.IsRoot ? DataHub.Definition.Icon : MountedStore.IsTop(node.Path) ? Manage.ManageHub.StorageIcon : node.Kind.Icon();

    private IEnumerable<(TreeNode Node, bool IsRemark)> Lines() => _roots.SelectMany(root => root.Lines());

    /// <summary>The lake that the studio opens with comes first.</summary>
    private async Task ListRootsAsync()
    {
        var paths = (await Task.Run(Lake.Accounts)).Select(account => account.Path).Prepend(LakePath.Root)
            .OrderBy(path => path != Lake.Start);
        _roots = [.. paths.Select(path => _roots.Find(root => root.Path == path) ?? TreeNode.Top(path))];
        StateHasChanged();
    }

    private void OnTabsChanged() => _ = InvokeAsync(FollowFrontTabAsync);

    private void OnFilesChanged(LakePath path) => _ = InvokeAsync(() => ReloadAsync(node => node.Path == path.Parent));

    private async Task FollowFrontTabAsync()
    {
        await ListRootsAsync();
        var path = Workspace.Active?.Address.Segments is [DataLinks.Segment] ? Lake.Start : DataHub.PathShownBy(Workspace.Active);
        if (path == _current)
            return;
        _current = path;
        StateHasChanged();
        var top = _roots.Find(root => root.Path == MountedStore.MountOf(path ?? default));
        if (top is { IsExpanded: false } && top.Path == path)
            await top.ExpandAsync(Lake.Store);
        for (var node = top; path is { } target && node is { CanExpand: true }; node = Toward(target, node))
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
        await ListRootsAsync();
        var open = Lines().Select(line => line.Node).Distinct().Where(node => node.IsExpanded).ToList();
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
        return MountedStore.IsTop(node.Path) ? Task.CompletedTask : _menu.OpenAsync(click.PageX, click.PageY);
    }
}
