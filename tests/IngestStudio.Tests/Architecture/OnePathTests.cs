using System.Text.RegularExpressions;

namespace IngestStudio.Tests.Architecture;

/// <summary>There is one reader, one load path and one grid. Each case names some code, and the only places that may hold it.</summary>
public sealed class OnePathTests
{
    private static readonly List<(string Path, string Code)> Sources = [.. Project.All.SelectMany(project => project.Sources)];

    [Theory]
    [InlineData(@"\bCsvReader\b", "Formats/Delimited/Scanning/")]
    [InlineData(@"\bCsvWriter\b", "Formats/Export/", "Formats/Repair/")]
    [InlineData(@"new RecordScanner\(", "Formats/Delimited/", "Formats/Repair/")]
    [InlineData(@"new RecordCursor\(", "Formats/Delimited/", "Query/TSql/Files/StatedRows.cs")]
    [InlineData(@"using Parquet\b|\bParquet\.(Meta|Schema|Data|Serialization)\b", "Formats/Parquet/")]
    [InlineData(@"\b(DelimitedFile|RecordFile)\.Open\(", "Formats/", "Topics/Events/")]
    public void Files_are_parsed_by_one_reader(string code, params string[] places) => AssertOnlyIn(code, places);

    [Theory]
    [InlineData(@"([Ll]og|DeltaLog\(.*\))\.TryWrite\(", "Delta/Writing/DeltaTransaction.cs")]
    [InlineData(@"\bDeltaTransaction\b", "Delta/", "Loads/Targets/DeltaWrite.cs")]
    [InlineData(@"new DeltaWrite\(", "Loads/Targets/DeltaTarget.cs")]
    [InlineData(@"new LoadAttempt\(", "Loads/LoadWork.cs", "Loads/Rejects/RejectReplay.cs", "Loads/Scripts/Writing/TableWrite.cs")]
    public void Rows_reach_a_table_by_one_path(string code, params string[] places) => AssertOnlyIn(code, places);

    [Fact]
    public void Rows_are_shown_by_one_grid() => AssertOnlyIn(@"role=""grid""|<(MudDataGrid|MudTable|QuickGrid)\b", ["Components/Grid/"]);

    private static void AssertOnlyIn(string code, string[] places)
    {
        var found = Sources.Where(file => Regex.IsMatch(file.Code, code))
            .Select(file => file.Path[(Project.HostName.Length + 1)..]).ToList();

        // A rule that matches nothing has outlived a rename.
        Assert.NotEmpty(found);
        Assert.All(found, path => Assert.Contains(places, place => path.StartsWith(place, StringComparison.Ordinal)));
    }
}
