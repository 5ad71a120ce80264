using IngestStudio.AzureStorage;
using IngestStudio.Lake;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class StorageTests(Chromium chromium)
{
    [Fact]
    public async Task An_account_is_added_tested_browsed_previewed_and_loaded()
    {
        var account = new AzureStore(StorageSettings.Of(Azurite.Url, StorageSignIn.Key), Azurite.Key, new AzureAccess());
        using (var file = account.Create(LakePath.Parse("landing/shop/orders.csv")))
        {
            file.Content.Write("id,item\n1,tent\n2,stove\n"u8);
            file.Replace();
        }

        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.OpenAsync("/manage");
        await page.OpenDialogAsync("New connection");
        await page.Find(AriaRole.Combobox, "Kind").SelectOptionAsync("Azure storage");
        await page.Find(AriaRole.Combobox, "Sign-in").SelectOptionAsync("Account key");
        await page.Find(AriaRole.Textbox, "Key or connection string").FillAsync("AAAA");
        await page.Find(AriaRole.Textbox, "Name").FillAsync("team");
        await page.Find(AriaRole.Textbox, "Account name or URL").FillAsync(Azurite.Url);
        await page.Button("Test connection").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("the account refused the key");
        await page.Find(AriaRole.Textbox, "Key or connection string").FillAsync(Azurite.ConnectionString);
        await page.Button("Test connection").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog))
            .ToContainTextAsync("Connected to contoso, a Blob account, with the container landing.");
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Save").ClickAsync();

        await page.Link("Browse").ClickAsync();
        await page.Find(AriaRole.Treeitem, "landing").ClickAsync();
        await page.Link("shop").ClickAsync();
        await page.Link("orders.csv").ClickAsync();
        await Expect(page.Cell("stove")).ToBeVisibleAsync();
        await Expect(page.Find(AriaRole.Treeitem, "orders.csv")).ToHaveAttributeAsync("aria-selected", "true");
        await StudioSite.AssertAccessibleAsync(page);
        await page.Button("Load").ClickAsync();
        await page.Button("Start load").ClickAsync();
        await page.Link("Open table").ClickAsync();
        await Expect(page.Find(AriaRole.Treeitem, "orders")).ToBeVisibleAsync();
        await Expect(page.Cell("tent")).ToBeVisibleAsync();
        Assert.True(Delta.DeltaTable.IsTable(new LakeLocation(account, LakePath.Parse("bronze/orders"))));
    }
}
