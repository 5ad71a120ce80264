using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Tests;

public sealed class IncrementTests : LoadTest
{
    [Theory]
    [InlineData("id")]
    [InlineData("at")]
    [InlineData("code")]
    public void A_watermark_adds_only_the_rows_above_it(string column)
    {
        var load = Load with { Watermark = column };
        Lake.Write("raw/a.csv", "id,at,code\n9,2024-01-01 10:00:00.000001,k1\n8,2024-01-01 09:00,k0\n");
        Run(load);
        Lake.Write("raw/b.csv", "id,at,code\n10,2024-01-01 10:00:00.000002,k2\n");

        Assert.Equal((1, 0, 2), Counts(Run(load)));
        var again = Run(load);
        Assert.Equal((true, 1, 3), (again.HadNothingNew, again.Version, Loaded.Cells.Count));
    }

    [Fact]
    public void A_watermark_skips_the_files_of_a_source_table_and_can_merge()
    {
        var next = Load with
        {
            Source = "silver/t",
            Watermark = "seen",
            Mode = WriteMode.Merge,
            Key = ["id"],
            Steps = [new(StepKind.Rename) { Column = "n", Name = "seen" }],
        };
        foreach (var text in new[] { "id,n\n1,1\n2,2\n", "id,n\n1,3\n3,4\n" })
        {
            Lake.Write("raw/a.csv", text);
            Run(Load with { Target = "silver/t", Mode = WriteMode.Append });
            Assert.Equal(2, Run(next).RowsRead);
        }

        Assert.Equal("1|3 2|2 3|4", Rows);
    }

    [Fact]
    public void Each_file_is_loaded_once_past_checkpoints_and_a_changed_one_is_reported()
    {
        var load = NewFiles with { Source = "raw/*.csv" };
        Assert.True(Run(load).HadNothingNew);
        for (var i = 10; i < 35; i++)
        {
            Lake.Write($"raw/{i}.csv", $"id\n{i}\n");
            Assert.Equal(1, Run(load).RowsLoaded);
        }

        Lake.Write("raw/10.csv", "id\n1000\n");
        var again = Run(load with { Source = "raw" });
        Assert.Equal(
            (true, "raw/10.csv has changed since it was loaded, and is not loaded again."),
            (again.HadNothingNew, Assert.Single(again.Warnings)));
        Assert.Equal(["25|550"], Chdb.Read(Lake.PathOf("gold/t"), "count(), sum(id)").Lines);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Runs_that_race_add_nothing_twice(bool byFile)
    {
        var load = byFile ? NewFiles : Load with { Watermark = "id" };
        for (var i = 0; i < 6; i++)
        {
            Lake.Write($"raw/{i}.csv", $"id\n{i}\n");
            var errors = Enumerable.Range(0, 4).AsParallel().WithDegreeOfParallelism(4)
                .Select(_ => Record.Exception(() => Run(load))).ToList();
            Assert.All(errors, error => Assert.True(error is null or IngestStudio.Lake.StudioException { IsPassing: true }, $"{error}"));
        }

        Assert.Equal("0 1 2 3 4 5", Rows);
    }

    [Fact]
    public void A_new_file_is_read_as_it_would_be_among_the_old_ones()
    {
        Lake.Write("raw/1.csv", "day;amount\n13/02/2024;1.234,50\n");
        Run(NewFiles);
        Lake.Write("raw/2.csv", "01/03/2024;2.500\n02/03/2024;3.500\n");
        Run(NewFiles);
        Assert.Equal("2024-02-13|1234.50 2024-03-01|2500.00 2024-03-02|3500.00", Rows);
    }

    [Fact]
    public void A_code_with_leading_zeros_does_not_fit_a_column_of_numbers()
    {
        Lake.Write("raw/a.csv", "zip,n\n1234,1\n");
        Run(Load);
        Lake.Write("raw/a.csv", "zip,n\n01234,2\n5678,3\n");
        Assert.Equal((1, 1, 0), Counts(Run(Load with { Mode = WriteMode.Merge, Key = ["zip"] })));
        Assert.Equal("1234|1 5678|3", Rows);
    }

    [Fact]
    public void Schema_merging_adds_nested_fields()
    {
        Lake.Write("raw/a.json", """{"id":1,"at":{"x":1},"lines":[{"n":1}]}""");
        Run(Load);
        Lake.Write("raw/a.json", """{"id":2,"at":{"y":"b"},"lines":[{"m":2}]}""");
        Run(Load with { Mode = WriteMode.Append, MergeSchema = true });
        Assert.Equal("""1|{"x":1,"y":null}|[{"n":1,"m":null}] 2|{"x":null,"y":"b"}|[{"n":null,"m":2}]""", Rows);
        Assert.Equal(["1|1|NULL", "2|NULL|b"], Chdb.Read(Lake.PathOf("gold/t"), "id, at.x, at.y", "ORDER BY id").Lines);
    }

    [Fact]
    public void An_incremental_overwrite_is_refused() =>
        Assert.Throws<OptionException>(() => Run(Load with { NewFilesOnly = true, Mode = WriteMode.Overwrite }));
}
