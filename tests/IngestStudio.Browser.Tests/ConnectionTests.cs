using System.Collections.Concurrent;
using System.Text;
using IngestStudio.Connections;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace IngestStudio.Browser.Tests;

public sealed class ConnectionTests(Chromium chromium)
{
    private readonly TestDatabase _server = TestDatabase.Postgres("""
        CREATE TABLE orders AS SELECT n AS id, 'item ' || n AS item, n * 1.5 AS price, date '2024-01-01' + n AS day
          FROM generate_series(1, 1500) n;
        CREATE SCHEMA crm; CREATE VIEW crm.customers AS SELECT 'Ann' AS name
        """);

    [Fact]
    public async Task A_connection_is_added_tested_browsed_and_loaded_and_its_password_never_comes_back()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        var page = await site.OpenAsync("/");
        var received = new ConcurrentQueue<string>();
        using var log = new FullLog(site.Services);
        page.WebSocket += (_, socket) =>
            socket.FrameReceived += (_, frame) => received.Enqueue(frame.Text ?? Encoding.Latin1.GetString(frame.Binary!));
        await page.GotoAsync("/manage");
        await page.OpenDialogAsync("New connection");
        var settings = _server.Settings;
        (string, string)[] fields =
            [("Name", "shop"), ("Host", settings.Host),
                ("Port", $"{settings.Port}"), ("Database", settings.Database), ("User", settings.User)];
        foreach (var (label, value) in fields.Append(("Password", "wrong")))
            await page.Find(AriaRole.Textbox, label).FillAsync(value);
        await page.Button("Test connection").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Check the user and the password");
        await StudioSite.AssertAccessibleAsync(page);
        await page.Find(AriaRole.Textbox, "Password").FillAsync(TestDatabase.Password);
        await page.Button("Save").ClickAsync();
        await page.Button("Edit").ClickAsync();
        await page.Button("Save").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToBeHiddenAsync();
        await page.Button("Test").ClickAsync();
        await Expect(page.Panel()).ToContainTextAsync("Connected to PostgreSQL");

        await page.Link("Browse").ClickAsync();
        await page.Find(AriaRole.Textbox, "Query").FillAsync("SELECT upper(name) AS loud FROM crm.customers");
        await page.Button("Preview").ClickAsync();
        await Expect(page.Cell("ANN")).ToBeVisibleAsync();
        await page.Link("orders").ClickAsync();
        await Expect(page.Cell("item 2")).ToBeVisibleAsync();
        await StudioSite.AssertAccessibleAsync(page);
        await page.LoadIntoAsync("bronze/orders");
        Assert.Equal(["1500"], Chdb.Read(site.Lake.PathOf("bronze/orders"), "count()").Lines);
        Assert.Contains(received, frame => frame.Contains("Connected to"));
        Assert.NotEmpty(log.Lines);
        Assert.DoesNotContain(received.Concat(log.Lines), text => text.Contains(TestDatabase.Password));
    }

    [Fact]
    public async Task A_file_is_loaded_into_a_new_table_and_its_rejected_rows_are_shown()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/items.csv", "id,item\n1,tent\n2,mug,spare\n3,mat\n4,lamp\n");
        site.Services.GetRequiredService<ConnectionBook>().Save(SavedConnection.Of("shop", _server.Settings), TestDatabase.Password);
        var page = await site.OpenAsync("/data/local/raw/items.csv", ColorScheme.Dark);
        await page.Button("Load").ClickAsync();
        await page.Button("Into a database").ClickAsync();
        await page.ChooseAsync("shop");
        await page.Find(AriaRole.Checkbox, "Create the table if it does not exist").CheckAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("db:shop/items will be created");
        await page.Button("Choose a table").ClickAsync();
        await page.ChooseAsync("public.orders");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("already exists");
        await page.Find(AriaRole.Textbox, "Target table").FillAsync("db:shop/items");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("db:shop/items will be created");
        await page.Button("Start load").ClickAsync();
        await page.Link("Open table").ClickAsync();
        await Expect(page.Cell("lamp")).ToBeVisibleAsync();
        await page.GoBackAsync();
        await page.GotoAsync($"{page.Url}/rejects");
        await Expect(page.Cell("2,mug,spare")).ToBeVisibleAsync();
        await Expect(page.Link("Download quarantine file")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_database_is_linked_in_the_Data_hub_and_joins_files_and_the_catalog()
    {
        await using var site = await StudioSite.StartAsync(chromium);
        site.Lake.Write("raw/counts.csv", "id,pieces\n2,10\n4,100\n6,1000\n9999,1\n");
        site.Services.GetRequiredService<ConnectionBook>().Save(SavedConnection.Of("shop", _server.Settings), TestDatabase.Password);
        var page = await site.OpenAsync("/data");
        await page.Find(AriaRole.Navigation, "Databases").Find(AriaRole.Link, "shop").ClickAsync();
        await page.Link("orders").ClickAsync();
        await Expect(page.Cell("item 2")).ToBeVisibleAsync();

        page = await site.NewScriptAsync("DuckDB");
        await page.Editor().RunAsync("""
            CREATE TABLE dbo.wanted AS FROM (VALUES (2), (4), (5), (9999)) v(id);
            SELECT item, (pieces * price)::int
            FROM 'db:shop/public.orders' JOIN 'raw/counts.csv' USING (id) JOIN dbo.wanted USING (id) ORDER BY id
            """);
        await Expect(page.Panel().GetByRole(AriaRole.Gridcell)).ToHaveTextAsync(["item 2", "30", "item 4", "600"]);
    }

    /// <summary>Takes the studio's log at its most detailed, and keeps it off the console.</summary>
    private sealed class FullLog : ILoggerProvider, ILogger
    {
        public FullLog(IServiceProvider services)
        {
            var settings = (IConfigurationRoot)services.GetRequiredService<IConfiguration>();
            (settings["Logging:LogLevel:Default"], settings["Logging:Console:LogLevel:Default"]) = ("Trace", "None");
            settings.Reload();
            services.GetRequiredService<ILoggerFactory>().AddProvider(this);
        }

        public ConcurrentQueue<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Lines.Enqueue($"{eventId} {formatter(state, exception)} {exception}");

        public void Dispose()
        {
        }
    }
}
