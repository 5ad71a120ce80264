using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts;

namespace IngestStudio.Loads.Tests.Scripts;

public sealed class CatalogTests() : ScriptTest(SqlDialect.DuckDb)
{
    [Fact]
    public void ItListsWhatWasMadeUnderAnyName()
    {
        Run("""
            CREATE SCHEMA "_Odd/../S"; CREATE TABLE "_odd/../s"."Q1.Säles %" (a INT NOT NULL);
            CREATE VIEW "_ODD/../S".v AS SELECT 'x' b
            """);
        Assert.Equal(["dbo", "_Odd/../S"], Catalog.Schemas());
        var entries = Catalog.Objects("_odd/../s");
        Assert.Equal([("Q1.Säles %", ObjectKind.Table), ("v", ObjectKind.View)], entries.Select(entry => (entry.Name.Name, entry.Kind)));
        Assert.Equal([new CatalogColumn("a", "integer", IsNullable: false)],
            Catalog.Find(entries[0].Name, TestContext.Current.CancellationToken)!.Columns);
        Assert.Equal("0", Run($"SELECT count(*) FROM '{entries[0].Address}'"));
        Assert.Contains("while it holds", Failure("""DROP SCHEMA "_odd/../s" """).Text);
    }

    [Fact]
    public void LoadsTakeTablesUnlessTheLakeHasThatPath()
    {
        Run("CREATE SCHEMA sales");
        Lake.Write("sales.csv", "id,name\n1,Ann\n");
        Load("sales.csv", "sales.first");
        Load("SALES.First", "table:dbo.second");
        Load("dbo.second", "other.third");
        Assert.Equal("1|Ann|1|Ann|1|Ann", Run("FROM sales.first, dbo.second, delta.`other.third`"));
        Assert.Contains("no schema other", Assert.Throws<CatalogException>(() => Load("sales.csv", "table:other.third")).Message);

        void Load(string source, string target) => new LoadJob(
            new LoadDefinition { Source = source, Target = target }, new CatalogResolver(Lake.Resolver, Catalog))
                .Run(TestContext.Current.CancellationToken);
    }

    [Theory]
    [InlineData("CREATE TABLE dbo.{0} AS SELECT 1")]
    [InlineData("CREATE VIEW dbo.{0} AS SELECT 1")]
    [InlineData("CREATE SCHEMA {0}")]
    public void OfSessionsThatRaceForANameOneWins(string statement)
    {
        string[] names = ["same", "SAME", "Same", "samE"];
        Assert.Single(names.AsParallel().WithDegreeOfParallelism(names.Length).Where(name =>
        {
            using var session = new ScriptSession(Options);
            return session.Run(statement.Replace("{0}", name), SqlDialect.DuckDb, _ => { });
        }));
    }

    [Theory]
    [InlineData("CREATE OR REPLACE VIEW dbo.v AS SELECT 'a longer text' b", "View")]
    [InlineData("DROP VIEW dbo.v", "")]
    public void AViewMayChangeWhileAnotherSessionListsIt(string change, string expected)
    {
        Run("CREATE VIEW dbo.v AS SELECT 1 a");
        var store = new MeddledStore(Home.Store, path => path.Parent.Name == "v", () => Run(change));

        var listed = new Warehouse(Home["warehouse"] with { Store = store }).Objects("dbo");

        Assert.Equal(expected, string.Join(' ', listed.Select(entry => entry.Kind)));
    }

    [Fact]
    public void ANewerOrDamagedDefinitionIsRefusedButCanBeDropped()
    {
        Home.Write("warehouse/dbo/new/_definition.json", """{"formatVersion":2,"name":"new","kind":"view"}""");
        Home.Write("warehouse/dbo/cut/_definition.json", "{");
        Assert.Contains("newer version", Failure("FROM dbo.new").Text);
        Assert.Contains("damaged", Failure("FROM dbo.cut").Text);
        Run("DROP TABLE dbo.cut");
        Assert.Equal("new", Assert.Single(Catalog.Objects("dbo")).Name.Name);
    }
}
