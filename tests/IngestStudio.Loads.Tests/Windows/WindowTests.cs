using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Streams;

namespace IngestStudio.Loads.Tests.Windows;

public sealed class WindowTests : EventTimeTest
{
    private static readonly EventTimeOptions Sums = Timed with { Window = Minutes with { Aggregates = [new(WindowFunction.Sum, "n")] } };

    [Fact]
    public void A_window_is_appended_by_the_batch_that_brings_the_watermark_to_its_end()
    {
        var options = Timed with { Window = Minutes with { Output = WindowOutput.Append } };

        Feed(options, Csv("at,n", "10:00:00,1", "10:00:59.999,1", "10:01:00,1", "10:01:09,1"));
        Assert.Equal(("window_start timestamp, window_end timestamp, count long", ""), (Loaded.Columns, Values));

        Feed(options, Csv("at,n", "10:01:10,1", "10:00:01,1"));
        Assert.Equal("2024-03-01 10:00:00|2024-03-01 10:01:00|3", Rows);

        Assert.Equal((1, 0, 1), Counts(Feed(options, Csv("at,n", "10:01:00,1", "10:00:59,7"))));
        Assert.Equal("10:00:00|3", Values);
        var late = Assert.Single(Late);
        Assert.Equal((3, """{"at":"2024-03-01 10:00:59","n":7}"""), (late.Line, late.RawText));
    }

    [Fact]
    public void A_row_that_misses_some_of_its_windows_counts_in_the_others_and_is_kept()
    {
        var options = Timed with { Window = Minutes with { SlideSeconds = 20 } };

        var result = Feed(options, Csv("at,n", "10:01:10,1"), Csv("at,n", "10:00:30,1"));

        Assert.Equal((2, 0, 0), Counts(result));
        Assert.Equal("10:00:20|2 10:00:40|1 10:01:00|1", Values);
        Assert.EndsWith("behind the watermark 2024-03-01 10:01:00, so it missed 2 of its 3 windows.", Assert.Single(Late).Reason);
    }

    [Fact]
    public void Windows_before_1970_are_aligned_to_it_too()
    {
        Feed(Timed with { Window = Minutes }, "at,n\n1969-12-31T23:59:30,1\n");

        Assert.Equal("1969-12-31 23:59:00|1970-01-01 00:00:00|1", Rows);
    }

    [Fact]
    public void An_event_far_in_the_future_or_without_a_time_is_a_bad_row_and_makes_no_other_late()
    {
        var result = Feed(Sums, Csv("at,n", "10:00:00,1") + "2999-01-01T00:00:00,10\n,100\n", Csv("at,n", "10:00:01,2"));

        Assert.Equal(((2, 2, 0), "10:00:00|3"), (Counts(result), Values));
        Assert.Collection(Rejected, row => Assert.Contains("in the future", row.Reason), row => Assert.EndsWith("is empty.", row.Reason));
    }

    [Fact]
    public void Sums_are_exact_past_what_a_double_holds_and_null_without_values()
    {
        Feed(Sums, Csv("at,n", "10:00:00,9007199254740993", "10:01:00,"), Csv("at,n", "10:00:55,2", "10:00:56,"));

        Assert.Equal("10:00:00|9007199254740995 10:01:00|∅", Values);
    }

    [Fact]
    public void A_sum_that_overflows_is_an_error() => Assert.Contains("too large for a long", Assert.Throws<LoadException>(
        () => Feed(Sums, Csv("at,n", $"10:00:00,{long.MaxValue}", "10:00:01,1"))).Message);

    [Fact]
    public void Keys_and_extremes_of_every_type_survive_a_restart()
    {
        string[] columns = ["flag", "day", "real", "wide", "word"];
        var least = columns.Select(name => new WindowAggregate(WindowFunction.Min, name));
        var options = Timed with { Window = Minutes with { GroupBy = columns, Aggregates = [.. least] } };
        const string values = "true,2020-02-29,-1.5e-30,-12345678901234567890.25,äb";

        Feed(options, Csv($"at,{string.Join(',', columns)}", $"10:00:00,{values}"));
        var first = Values;
        Feed(options, Csv($"at,{string.Join(',', columns)}", $"10:00:01,{values}", "10:00:02,,,,,"));

        Assert.Equal("10:00:00" + string.Concat(Enumerable.Repeat("|true|2020-02-29|-1.5E-30|-12345678901234567890.25|äb", 2)), first);
        Assert.Equal($"{first} 10:00:00{string.Concat(Enumerable.Repeat("|∅", 10))}", Values);
    }

    [Fact]
    public void A_batch_that_is_read_again_for_its_types_counts_once()
    {
        var options = Sums with { DeduplicateBy = ["id"] };

        Feed(options, Csv("at,id,n", [.. Enumerable.Range(0, 140_000).Select(id => $"10:00:00,{id},1"), "10:00:00,-1,0.5"]));

        Assert.Equal("10:00:00|140000.5", Values);
    }

    [Fact]
    public void Without_windows_duplicates_and_rows_behind_the_watermark_are_left_out()
    {
        var options = Timed with { DeduplicateBy = ["id"] };

        Assert.Equal((2, 0, 1), Counts(Feed(options, Csv("at,id", "10:00:00,a", "10:00:01,a", "10:00:15,b"))));
        Assert.Equal((1, 0, 2), Counts(Feed(options, Csv("at,id", "10:00:08,a", "10:00:04,c", "10:00:21,d"))));
        Assert.Equal((1, 0, 1), Counts(Feed(options, Csv("at,id", "10:00:22,a", "10:00:22,b"))));

        Assert.Equal("10:00:00|a 10:00:15|b 10:00:21|d 10:00:22|a", Rows.Replace("2024-03-01 ", "", StringComparison.Ordinal));
        Assert.Contains("\"c\"", Assert.Single(Late).RawText);
    }

    [Theory]
    [InlineData(WindowOutput.Update)]
    [InlineData(WindowOutput.Complete)]
    public void A_copy_that_comes_behind_the_watermark_never_counts_twice(WindowOutput output)
    {
        var options = Timed with { DeduplicateBy = ["id"], Window = Minutes with { Output = output } };

        Feed(options, Csv("at,id", "10:00:00,a", "10:00:50,b"), Csv("at,id", "10:00:00,a"));

        Assert.Equal("10:00:00|2", Values);
    }

    [Fact]
    public void The_delay_may_change_but_other_windows_need_a_reset()
    {
        Feed(Sums, Csv("at,n", "10:00:00,1"));
        Feed(Sums with { DelaySeconds = 99 }, Csv("at,n", "10:00:01,1"));

        Assert.Contains("Reset the stream", Assert.Throws<LoadException>(
            () => Feed(Sums with { Window = Sums.Window! with { SizeSeconds = 30 } }, Csv("at,n", "10:00:02,1"))).Message);
        Assert.Contains("Reset the stream", Assert.Throws<LoadException>(() => Feed(null)).Message);
        Assert.Equal("10:00:00|2", Values);

        StreamJob.Reset(With(Sums), Lake.Resolver, emptyTable: true, null);
        Feed(Timed with { Window = Minutes with { GroupBy = ["n"] } });
        Assert.Equal("10:00:00|1|3", Values);
    }

    [Theory]
    [InlineData(".state")]
    [InlineData("00001.json")]
    public void A_batch_that_fails_to_commit_leaves_no_late_rows_and_counts_once_when_it_is_run_again(string failing)
    {
        Feed(Sums, Csv("at,n", "10:05:00,1"));
        Lake.Write("raw/next.csv", Csv("at,n", "10:05:01,2", "10:00:00,4"));

        Assert.ThrowsAny<StudioException>(() => new LoadJob(With(Sums), LakeResolver.Within(new FullDisk(Lake.Store, failing))).Run());
        Assert.Empty(Late);

        Feed(Sums);
        Assert.Equal(("10:05:00|3", 1), (Values, Late.Count));
    }

    [Fact]
    public void A_plan_and_a_dry_run_show_the_windows_and_write_nothing()
    {
        Lake.Write("raw/a.csv", Csv("at,n", "10:00:00,1", "10:00:30,2", "10:07:00,4") + ",8\n");

        var (plan, dryRun) = (Job(With(Sums)).Plan(), Job(With(Sums)).DryRun());

        Assert.Equal(["3", "4"], Table.Of(plan.Output).Cells.Select(row => row[2]));
        Assert.Equal("window_start timestamp, window_end timestamp, sum_n long", plan.TableSchema.ToString());
        Assert.Contains("1 of the first 4", plan.Warnings[0]);
        Assert.Equal(((3, 1, 0), true), (Counts(dryRun), dryRun.Warnings[0].EndsWith(": 2.", StringComparison.Ordinal)));
        Assert.False(Directory.Exists(Lake.PathOf("gold")));
    }

    [Fact]
    public void Steps_come_first_and_the_windows_can_be_partitioned()
    {
        Lake.Write("raw/a.jsonl", """{"ms":1709287200000,"shop":{"city":"Leeds"}}""" + "\n");
        Lake.Write("raw/b.jsonl", """{"ms":1709287201000,"shop":{"city":"Leeds"},"new":true}""" + "\n");
        var load = With(new EventTimeOptions { Column = "ms", Window = Minutes with { GroupBy = ["the city"] } });

        Run(load with
        {
            Steps = [new(StepKind.Derive) { Column = "the city", Expression = "upper(shop.city)" }],
            PartitionBy = ["the city"],
            MergeSchema = true,
        });

        Assert.Equal("10:00:00|LEEDS|2", Values);
    }

    [Fact]
    public void Complete_output_does_not_overwrite_a_table_of_something_else()
    {
        Lake.Write("other.csv", "id,name\n1,kept\n");
        Run(Load with { Source = "other.csv" });

        Assert.Contains("but the windows have", Assert.Throws<LoadException>(
            () => Feed(Timed with { Window = Minutes with { Output = WindowOutput.Complete } }, Csv("at,n", "10:00:00,1"))).Message);
        Assert.Equal("1|kept", Rows);
    }

    [Theory]
    [InlineData(0, null, null, "A window lasts")]
    [InlineData(60, 61.0, null, "no more than their length")]
    [InlineData(3600, 1.0, null, "3,600 windows")]
    [InlineData(60, null, "Window_Start", "two columns")]
    public void Windows_that_cannot_work_are_refused(double size, double? slide, string? name, string reason)
    {
        var window = new WindowOptions { SizeSeconds = size, SlideSeconds = slide, Aggregates = [new(WindowFunction.Count, Name: name)] };

        Assert.Contains(reason, Assert.Throws<OptionException>(With(Timed with { Window = window }).Validate).Message);
    }

    private sealed class FullDisk(ILakeStore inner, string failing) : ForwardingStore(inner)
    {
        public override IPendingFile Create(LakePath path) =>
            path.Name.EndsWith(failing, StringComparison.Ordinal) ? throw new IOException("No space left on device") : base.Create(path);
    }
}
