using System.Text.RegularExpressions;
using IngestStudio.Tests.Operations;

namespace IngestStudio.Tests.Architecture;

/// <summary>Holds the projects to their table in docs/architecture.md.</summary>
public sealed partial class ReferenceTests
{
    private static readonly List<(string Name, string[] MayUse)> Rows =
    [
        .. Row().Matches(File.ReadAllText(Path.Join(ContainerFiles.Root, "docs", "architecture.md"))).Select(row =>
            (row.Groups["name"].Value, row.Groups["uses"].Captures.Select(name => $"{Project.HostName}.{name}").ToArray())),
    ];

    [Fact]
    public void Every_project_has_its_place_in_the_table() =>
        Assert.Equal(Rows.Select(row => row.Name).Order(), Project.All.Select(project => project.Name).Order());

    [Fact]
    public void The_table_allows_references_only_downwards() => Assert.Empty(
        from row in Rows.Index()
        from used in row.Item.MayUse.Except(Rows.Skip(row.Index + 1).Select(below => below.Name))
        select $"{row.Item.Name} may use {used}");

    [Fact]
    public void A_project_refers_only_to_what_the_table_allows() => Assert.Empty(
        from project in Project.All
        from used in project.References.Except(Rows.Single(row => row.Name == project.Name).MayUse)
        where used.StartsWith(Project.HostName, StringComparison.OrdinalIgnoreCase)
        select $"{project.Name} uses {used}");

    [Fact]
    public void The_engine_knows_nothing_of_the_web_the_terminal_or_the_state_database() => Assert.Empty(
        from project in Project.All
        where project.Name != Project.HostName
        from used in project.References.Concat(project.Packages).Append(project.Sdk)
        where HostOnly().IsMatch(used)

        // Orleans needs the generic host, which the program already has in this framework. Its web assemblies stay unused.
        where (project.Name, used) != ("IngestStudio.Cluster", "Microsoft.AspNetCore.App")
        select $"{project.Name} uses {used}");

    [Theory]
    [InlineData("CsvHelper", "Formats")]
    [InlineData("Parquet", "Formats")]
    [InlineData("ExcelDataReader", "Formats")]
    [InlineData("DuckDB", "Query")]
    [InlineData("Microsoft.SqlServer.TransactSql", "Loads Query")]
    [InlineData("Confluent", "Topics")]
    [InlineData("Azure.Storage", "AzureStorage")]
    [InlineData("Orleans", "Cluster")]
    public void A_library_is_used_only_by_the_project_whose_job_it_does(string library, string owners) => Assert.Equal(
        owners.Split(' ').Select(name => $"{Project.HostName}.{name}"),
        Project.All.Where(project => project.References.Any(used => used.StartsWith(library, StringComparison.Ordinal)))
            .Select(project => project.Name).Order());

    [GeneratedRegex(@"^\| `(?<name>IngestStudio[\w.]*)` \|.*\| (?:nothing|(?:(?<uses>\w+)(?:, )?)+) \|", RegexOptions.Multiline)]
    private static partial Regex Row();

    [GeneratedRegex(@"AspNetCore|Blazor|JSInterop|Identity\.Web|EntityFramework|Spectre|CommandLine|Markdig|Sdk\.(Web|Razor)")]
    private static partial Regex HostOnly();
}
