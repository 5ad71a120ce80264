using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class SignInTests(Chromium chromium)
{
    private const string Orders = "id,item\n1,tent\n2,mug\n";

    [Fact]
    public async Task A_Viewer_signs_in_with_a_token_queries_and_can_change_nothing()
    {
        const string Token = "a-token-for-viewers";
        await using var site = await StudioSite.StartAsync(chromium, settings: new() { ["INGESTSTUDIO_VIEWER_TOKEN"] = Token });
        site.Expected.Add("status of 401");
        site.Lake.Write("raw/orders.csv", Orders);
        var page = await site.VisitAsync("/data/local/raw/orders.csv");
        await SignInAsync("a-mistyped-token");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("not one of this studio's access tokens");
        await StudioSite.AssertAccessibleAsync(page);
        await SignInAsync(Token);

        await Expect(page.Cell("tent")).ToBeVisibleAsync();
        await Expect(page.GetByTitle("This needs the Engineer role").Find(AriaRole.Button, "Load")).ToBeDisabledAsync();
        await page.Find(AriaRole.Link, "Develop").ClickAsync();
        await page.Button("New SQL script").ClickAsync();
        await page.Editor().RunAsync("SELECT 'read' AS what");
        await Expect(page.Cell("read")).ToBeVisibleAsync();
        await page.Editor().RunAsync("CREATE TABLE mine (id int)");
        await Expect(page.Messages()).ToContainTextAsync("needs the Engineer role, and you have the Viewer role.");
        await Expect(page.Button("Save")).ToBeDisabledAsync();
        await site.RestartAsync(page);
        await Expect(page.Code()).ToContainTextAsync("mine");
        await page.Button("Viewer account: Night shift (Viewer token)").ClickAsync();
        await Expect(page.Button("Sign out")).ToBeVisibleAsync();

        await page.GotoAsync("/manage/audit");
        await Expect(page.Panel().GetByRole(AriaRole.Alert)).ToContainTextAsync("needs the Admin role");

        async Task SignInAsync(string token)
        {
            await page.GetByLabel("Access token").FillAsync(token);
            await page.GetByLabel("Your name").FillAsync("Night shift");
            await page.Button("Sign in").ClickAsync();
        }
    }

    [Fact]
    public async Task Entra_users_get_their_roles_are_named_in_the_audit_log_and_sign_out_of_every_tab()
    {
        using var provider = new IdentityProvider();
        await using var site = await StudioSite.StartAsync(chromium, settings: provider.Settings);
        site.Expected.AddRange([provider.Url, "status of 403"]);
        site.Lake.Write("raw/orders.csv", Orders);

        await provider.BecomeAsync("guest@acme.test");
        var page = await site.VisitAsync("/data/local/raw/orders.csv");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("guest@acme.test has no role in this studio");
        await page.Button("Sign out").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToHaveTextAsync("You have signed out.");

        await provider.BecomeAsync("admin@acme.test", "Viewer", "Admin");
        await page.Find(AriaRole.Link, "Sign in with Microsoft Entra ID").ClickAsync();
        await Expect(page.Button("Admin account: admin@acme.test")).ToBeVisibleAsync();
        await page.GotoAsync("/data/local/raw/orders.csv");
        await page.LoadIntoAsync("bronze/orders");
        await page.Find(AriaRole.Link, "Manage").ClickAsync();
        await page.Link("Audit log").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Row).Filter(new() { HasText = "raw/orders.csv → bronze/orders" }))
            .ToContainTextAsync("admin@acme.test");
        await StudioSite.AssertAccessibleAsync(page);

        // The other tab's connection is cut, which the browser logs. It then goes to the provider by itself.
        site.Expected.AddRange(["status of 401", "Status code '401'", "WebSocket closed", "Unauthorized"]);
        var other = await page.Context.NewPageAsync();
        await other.GotoAsync("/manage");
        await Expect(other.Button("New connection")).ToBeEnabledAsync();
        await provider.BecomeAsync("engineer@acme.test", "Engineer");
        await page.Button("Admin account: admin@acme.test").ClickAsync();
        await page.Button("Sign out").ClickAsync();
        await Expect(other.Button("Engineer account: engineer@acme.test")).ToBeVisibleAsync();
        await Expect(other.Button("New connection")).ToBeDisabledAsync();
    }
}
