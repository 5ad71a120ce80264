using System.Diagnostics;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Tests;

/// <summary>Archives made on Windows often unpack to names in Latin-1, which .NET can list but not open.</summary>
public sealed class GarbledNameTests : LoadTest
{
    [Theory]
    [InlineData("cp 1.csv $name.csv", "raw/m\uFFFDnchen.csv")]
    [InlineData("mkdir $name; cp 1.csv $name", "raw/m\uFFFDnchen")]
    public void A_name_that_is_not_UTF8_fails_the_load_instead_of_losing_its_rows(string make, string shown)
    {
        Lake.Write("raw/1.csv", "id\n1\n");
        InShell(make);

        Exception?[] errors = [Record.Exception(() => Run(Load)), Record.Exception(() => Run(NewFiles))];
        InShell("rm -r $name*");

        Assert.All(errors, error => Assert.StartsWith($"{shown}: the name is not valid", Assert.IsType<LakeException>(error).Message));
    }

    [Fact]
    public void Such_a_file_does_no_harm_where_it_is_not_read_and_nor_does_a_real_replacement_character()
    {
        Lake.Write("raw/1.csv", "id\n1\n");
        Lake.Write("raw/\uFFFD/2.csv", "id\n2\n");
        Lake.Write("raw/\uFFFD.csv", "");
        InShell("cp 1.csv $name.pdf; cp 1.csv _$name.csv");

        var error = Record.Exception(() => Run(Load with { Source = "raw/**/*.csv" }));
        InShell("rm *$name*");

        Assert.Null(error);
        Assert.Equal("1 2", Rows);
    }

    private void InShell(string script)
    {
        using var shell = Process.Start(
            new ProcessStartInfo("sh", ["-ec", $@"name=$(printf 'm\374nchen'); {script}"]) { WorkingDirectory = Lake.PathOf("raw") })!;
        shell.WaitForExit();
        Assert.Equal(0, shell.ExitCode);
    }
}
