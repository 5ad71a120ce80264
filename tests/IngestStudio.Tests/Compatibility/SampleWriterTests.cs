using System.Text;
using System.Text.RegularExpressions;

namespace IngestStudio.Tests.Compatibility;

public sealed partial class SampleWriterTests
{
    private const string Variable = "INGESTSTUDIO_TEST_NEW_SAMPLE";

    [Fact]
    public async Task The_newest_sample_has_every_kind_of_file_member_and_migration_that_is_written_today()
    {
        using var today = new TempLake();

        await SampleWriter.WriteAsync(today);

        Assert.DoesNotContain(Sample.FilesIn(today.Root), file => TextOf(today.Root, file).Contains(Path.GetTempPath()));
        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } release)
        {
            Assert.DoesNotContain(release, Sample.Releases);
            Sample.CopyFiles(today.Root, Sample.FolderOf(release));
        }

        var unsampled = Features(today.Root).Except(Features(Sample.FolderOf(Sample.Releases[^1]))).ToList();
        Assert.True(unsampled is [], $"No sample has these. Add one with {Variable}=RELEASE.\n{string.Join('\n', unsampled)}");
    }

    /// <summary>A run's members depend on its timing, so the databases count by their migrations.</summary>
    private static IEnumerable<string> Features(string folder) =>
        from file in Sample.FilesIn(folder)
        let names = Path.GetExtension(file) switch
        {
            ".sql" => Migration().Matches(TextOf(folder, file)),
            ".parquet" or ".key" or ".state" => Enumerable.Empty<Match>(),
            _ => Member().Matches(TextOf(folder, file)),
        }
        from name in names.Select(match => match.Groups[1].Value).Prepend("")
        select $"{Identifier().Replace(file, "ID")} {name}";

    private static string TextOf(string folder, string file) => File.ReadAllText(Path.Join(folder, file), Encoding.Latin1);

    [GeneratedRegex("[0-9a-f][0-9a-f-]{12,}")]
    private static partial Regex Identifier();

    [GeneratedRegex(@"'(\d{14}_\w+)'")]
    private static partial Regex Migration();

    [GeneratedRegex("""(formatVersion": ?\d+|(?<=")[A-Za-z]\w*(?=":))""")]
    private static partial Regex Member();
}
