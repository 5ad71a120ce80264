using IngestStudio.Components.Shell;
using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Pages;

public sealed class WorkspaceTests
{
    [Fact]
    public async Task A_browser_that_reports_an_older_address_late_undoes_no_choice()
    {
        using var services = new ServiceCollection().BuildServiceProvider();
        var browser = new SlowBrowser();
        var workspace = new Workspace(browser, services);
        await workspace.FollowUrlAsync();
        var tab = workspace.Active!;

        workspace.Remember(tab, tab.Address.With("a", "1"));
        workspace.Remember(tab, tab.Address.With("b", "2"));
        await ArriveAsync();
        workspace.Remember(tab, tab.Address.With("c", "3"));
        await ArriveAsync();
        await ArriveAsync();

        Assert.Equal("/monitor?a=1&b=2&c=3", $"{tab.Address}");
        Assert.Equal(tab.Address, tab.Content.Parameters["Address"]);

        Task ArriveAsync()
        {
            browser.Arrive();
            return workspace.FollowUrlAsync();
        }
    }

    private sealed class SlowBrowser : NavigationManager
    {
        private readonly Queue<string> _asked = [];

        public SlowBrowser() => Initialize("http://localhost/", "http://localhost/monitor");

        public void Arrive() => Uri = ToAbsoluteUri(_asked.Dequeue()).AbsoluteUri;

        protected override void NavigateToCore(string uri, NavigationOptions options) => _asked.Enqueue(uri);
    }
}
