using IngestStudio.Develop;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Loads;
using IngestStudio.SavedLoads;

namespace IngestStudio.Tests.Compatibility;

/// <summary>What goes into a sample. The tests expect the same of every release's, so add to this and change nothing.</summary>
internal static class SampleContent
{
    public const string Secret = "not-a-real-secret";
    public const string Key = "bm90LWEtcmVhbC1rZXk=";
    public const string Webhook = "http://127.0.0.1:1/not-a-real-hook";

    /// <summary>A batch each, which is enough for a Delta checkpoint.</summary>
    public const int InboxFiles = 11;

    public const string Catalog = """
        CREATE SCHEMA shop;
        GO
        CREATE TABLE shop.Sale (
            Id int IDENTITY(10, 5), [Item Name] varchar(5) COLLATE Latin1_General_CS_AS NOT NULL, Units tinyint DEFAULT 1);
        INSERT INTO shop.Sale ([Item Name]) VALUES ('tent');
        CREATE EXTERNAL DATA SOURCE Files WITH (LOCATION = 'raw', TYPE = HADOOP);
        CREATE EXTERNAL FILE FORMAT Pipes WITH (FORMAT_TYPE = DELIMITEDTEXT, FORMAT_OPTIONS (FIELD_TERMINATOR = '|', FIRST_ROW = 2));
        CREATE EXTERNAL TABLE shop.Codes (Code int, Name varchar(9))
        WITH (LOCATION = 'legacy', DATA_SOURCE = Files, FILE_FORMAT = Pipes, REJECT_VALUE = 1);
        CREATE EXTERNAL TABLE shop.Tolerant (Code int, Name varchar(9)) WITH (
            LOCATION = 'legacy', DATA_SOURCE = Files, FILE_FORMAT = Pipes,
            REJECT_TYPE = PERCENTAGE, REJECT_VALUE = 10, REJECT_SAMPLE_VALUE = 100);
        GO
        CREATE FUNCTION shop.Twice (@n int) RETURNS int AS BEGIN RETURN 2 * @n END;
        GO
        CREATE VIEW shop.Sold AS SELECT Id, [Item Name], Units FROM shop.Sale;
        GO
        CREATE PROCEDURE shop.Sell @item varchar(9) AS INSERT INTO shop.Sale ([Item Name]) VALUES (@item);
        """;

    private const string Topic = "topic:bus/events";

    private static readonly StreamOptions Quick = new() { IntervalSeconds = 0.05, SettleSeconds = 0, MaxFilesPerBatch = 1 };

    public static IEnumerable<(string Path, string Text)> SourceFiles =>
    [
        ("raw/orders.csv", "id,item,price,shop\n1,tent,190.50,north\n2,mug,9.99,south\n3,stove,42.00,north,x\n4,mat,55.00,south\n"
            + "5,lamp,22.49,north,y\n6,rope,8.00,north\n"),
        ("raw/legacy/codes.txt", "0|none\n1|one\n2|two\n"),
        ("raw/tills/a.csv", "receipt,at,shop,amount\n1,2025-03-01 10:01:00,north,1.50\n2,2025-03-01 10:12:00,north,2.25\n"),
        ("raw/tills/b.csv", "receipt,at,shop,amount\n3,2025-03-01 10:13:00,north,4.00\n4,2025-03-01 09:00:00,north,9.00\n"),
        .. Enumerable.Range(1, InboxFiles).Select(id => ($"raw/inbox/{id:00}.csv", $"id\n{id}\n")),
    ];

    public static ReadOptions Choices => new()
    {
        HasHeader = false,
        Delimiter = "|",
        RowTerminator = "\n",
        Quote = "'",
        Escape = "\\",
        Encoding = "windows-1252",
        SkipRows = 1,
        Schema = "code long not null, name text",
        Recipe = Recipe.Suggested,
    };

    public static Recipe Recipe => new()
    {
        Steps =
        [
            new(Remedy.MergeSurplus) { Kind = FindingKind.TooManyFields, Column = "shop" },
            new(Remedy.EditRow) { Row = "5,lamp,22.49,north,y", Value = "5,lamp,22.49,east" },
            new(Remedy.ReplaceValue) { Column = "item", Find = "mug", Value = "cup" },
        ],
    };

    /// <summary>Too long for a URL, and with every remedy's name.</summary>
    public static Recipe LongRecipe =>
        new() { Steps = [.. Enum.GetValues<Remedy>().Select(remedy => new RepairStep(remedy) { Column = "a name", Width = 4 })] };

    public static Guid ViewersSession { get; } = new("5e551011-0000-4000-8000-000000000001");

    public static Document Script => Document.Script(CellLanguage.TSql, "SELECT COUNT(*) FROM shop.Codes");

    public static Document Notebook => new(IsNotebook: true,
    [
        new(CellLanguage.Markdown, "# Orders"),
        new(CellLanguage.DuckDb, "SELECT sum(id) FROM 'bronze/orders'") { View = new(ShowsChart: true, "chart=bar") },
        new(CellLanguage.Other, "print(1)") { OtherLanguage = "python" },
    ]);

    public static string[] TopicLoads => ["events", "events-from-now", "events-to-shop"];

    public static SavedLoad[] AllLoads =>
    [
        new()
        {
            Name = "orders",
            Description = "Orders without the ropes",
            Load = new()
            {
                Source = "raw/orders.csv",
                Target = "bronze/orders",
                Mode = WriteMode.Append,
                PartitionBy = ["shop"],
                Steps = [new(StepKind.Filter) { Expression = "item <> 'rope'" }],
            },
            Schedule = new() { Cron = "30 6 * * *", TimeZone = "Europe/Berlin" },
            Retries = new() { Count = 1, DelaySeconds = 5 },
            Webhook = Webhook,
        },
        new()
        {
            Name = "orders-silver",
            After = "orders",
            Load = new()
            {
                Source = "bronze/orders",
                Target = "silver/orders",
                Mode = WriteMode.Merge,
                Key = ["id"],
                Watermark = "id",
                MergeSchema = true,
                OnBadRows = BadRowPolicy.Drop,
                MaxBadRows = 5,
                MaxBadPercent = 50,
                Metadata = true,
                SourceSystem = "shop",
                Steps =
                [
                    new(StepKind.Deduplicate) { Columns = ["id"] }, new(StepKind.Rename) { Column = "item", Name = "product" },
                    new(StepKind.Cast) { Column = "price", Type = "decimal(9,2)" },
                    new(StepKind.Derive) { Column = "twice", Expression = "id * 2" },
                    new(StepKind.Select) { Columns = ["id", "product", "price", "twice"] },
                ],
            },
        },
        Stream("inbox", "raw/inbox", "bronze/inbox", Quick with { NewColumns = NewColumnPolicy.Add }),
        Stream("takings", "raw/tills", "gold/takings", Quick with
        {
            EventTime = new()
            {
                Column = "at",
                DelaySeconds = 60,
                DeduplicateBy = ["receipt"],
                Window = new()
                {
                    SizeSeconds = 600,
                    GroupBy = ["shop"],
                    Aggregates = [.. Enum.GetValues<WindowFunction>().Select(function => new WindowAggregate(function, "amount"))],
                },
            },
        }),
        Stream("events", Topic, "bronze/events", Quick),
        Stream("events-from-now", Topic, "bronze/events-from-now", Quick with { StartAt = "latest" }),
        Stream("events-to-shop", Topic, "db:shop/public.events", Quick),
    ];

    /// <summary>What the topic held when the sample was written.</summary>
    public static void SendEvents(TestBroker broker)
    {
        broker.CreateTopic("events", partitions: 2);
        broker.Send("events", 0, """{"id":1}""", """{"id":2}""");
        broker.Send("events", 1, """{"id":3}""", "not JSON");
    }

    private static SavedLoad Stream(string name, string source, string target, StreamOptions options) => new()
    {
        Name = name,
        Load = new() { Source = source, Target = target, Watch = true, CreateTable = target[..3] == "db:", Stream = options },
    };
}
