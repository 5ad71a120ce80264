using System.IO.Compression;
using System.Text;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Streams;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Tests.Streams;

public sealed class AutoLoaderTests : LoadTest
{
    [Fact]
    public void A_watcher_waits_for_its_folder_and_makes_one_version_per_batch()
    {
        using var stream = Watch(NewFiles);
        Assert.Contains("no such file or folder", stream.Until(progress => progress.Trouble is not null).Trouble);
        Arrive("raw/a.csv", "id\n1\n2\n");
        stream.Until(progress => progress.RowsLoaded == 2);
        Arrive("raw/deep/b.json", """{"id": 3}""");

        var progress = stream.Until(progress => progress.RowsLoaded == 3);
        Assert.Equal([(1, 0, 2), (2, 1, 1)], progress.RecentBatches.Select(batch => (batch.Number, batch.Version, batch.RowsLoaded)));
        Assert.True(progress is { Trouble: null, InputRate: > 0, ProcessingRate: > 0, Backlog: 0 }, $"{progress}");
        Assert.Equal(["3|6"], Chdb.Read(Lake.PathOf("gold/t"), "count(), sum(id)").Lines);
    }

    [Fact]
    public void The_cap_cuts_what_is_there_into_batches_oldest_first()
    {
        for (var i = 0; i < 7; i++)
            File.SetLastWriteTimeUtc(Lake.PathOf(Arrive($"raw/{i}.csv", $"id\n{i}\n")), new DateTime(2020, 1, 20 - i));

        var result = Run(NewFiles with { Stream = new() { MaxFilesPerBatch = 3 } });
        Assert.Equal((7, 2), (result.RowsLoaded, result.Version));
        Assert.Equal(["4", "5", "6"], Table.Of(LakeData.Open(Lake["gold/t"], new ReadOptions { Version = 0 })).Rows.Order());
    }

    [Fact]
    public void A_late_file_with_an_old_date_is_loaded_and_a_changed_one_only_reported()
    {
        using var stream = Watch(NewFiles);
        Arrive("raw/z.csv", "id\n1\n");
        stream.Until(progress => progress.RowsLoaded == 1);
        Lake.Write("a.csv", "id\n2\n");
        File.SetLastWriteTimeUtc(Lake.PathOf("a.csv"), new DateTime(1999, 1, 1));
        File.Move(Lake.PathOf("a.csv"), Lake.PathOf("raw/a.csv"));
        Arrive("raw/z.csv", "id\n1\n99\n");

        var progress = stream.Until(progress => progress is { RowsLoaded: 2, Changed.Count: 1 });
        Assert.Equal(("raw/z.csv", "1 2"), (progress.Changed[0].File, Rows));
    }

    [Fact]
    public void A_file_is_not_taken_while_it_is_open_young_or_named_as_unfinished()
    {
        Arrive("raw/whole.csv", "id\n1\n");
        Arrive("raw/download.csv.crdownload", "id\n7\n");
        using (var open = new FileStream(Lake.PathOf("raw/open.csv"), FileMode.Create, FileAccess.Write, FileShare.ReadWrite, 0))
        {
            open.Write("id\n2\n3"u8);
            var result = Run(NewFiles);
            Assert.Equal(
                ("1", "raw/open.csv is still being written, and is left for the next run."), (Rows, Assert.Single(result.Warnings)));
            open.Write("4\n"u8);
        }

        using (var patient = Watch(NewFiles with { Stream = new() { SettleSeconds = 3600 } }))
        {
            Assert.Equal(1, patient.Until(progress => progress.Backlog == 1).RowsLoaded);
            File.SetLastWriteTimeUtc(Lake.PathOf("raw/open.csv"), DateTime.UtcNow.AddHours(-2));
            patient.Until(progress => progress.RowsLoaded == 3);
        }

        Assert.Equal("1 2 34", Rows);
    }

    [Fact]
    public void A_file_dated_in_the_future_is_taken_once_it_has_stayed_the_same()
    {
        File.SetLastWriteTimeUtc(Lake.PathOf(Arrive("raw/a.csv", "id\n1\n")), DateTime.UtcNow.AddDays(1));
        Assert.Equal(1, Run(NewFiles with { Stream = new() { SettleSeconds = 0.1 } }).RowsLoaded);
    }

    [Theory]
    [InlineData("cut.parquet", true)]
    [InlineData("cut.parquet", false)]
    [InlineData("cut.csv.gz", true)]
    [InlineData("cut.csv.gz", false)]
    [InlineData("noise.csv", true)]
    [InlineData("noise.csv", false)]
    [InlineData("letter.csv", true)]
    [InlineData("letter.csv", false)]
    public void An_unreadable_file_is_set_aside_and_loaded_once_it_is_mended(string name, bool isFirstBatch)
    {
        Arrive("raw/a.csv", "id,name\n1,a\n");
        if (!isFirstBatch)
            Run(NewFiles);
        Lake.Write($"raw/{name}", Damaged(name));
        Arrive("raw/z.csv", "id,name\n2,b\n");
        using var stream = Watch(NewFiles);

        var progress = stream.Until(progress => progress is { RowsLoaded: 2, SetAside.Count: 1 });
        Assert.Equal(($"raw/{name}", "1|a 2|b", 0), (progress.SetAside[0].File, Rows, progress.RowsRejected));
        Arrive($"raw/{name}", "id,name\n3,c\n");
        stream.Until(progress => progress is { RowsLoaded: 3, SetAside: [] });
    }

    [Fact]
    public void With_the_policy_fail_a_bad_file_stops_the_stream_until_it_is_gone()
    {
        Arrive("raw/a.csv", "id\n1\n");
        Lake.Write("raw/b.parquet", Damaged("cut.parquet"));
        var strict = NewFiles with { OnBadRows = BadRowPolicy.Fail };
        Assert.Contains("raw/b.parquet", Assert.Throws<ReadException>(() => Run(strict)).Message);
        Assert.False(Directory.Exists(Lake.PathOf("gold/t")));
        File.Delete(Lake.PathOf("raw/b.parquet"));
        Assert.Equal(1, Run(strict).RowsLoaded);
    }

    [Fact]
    public void A_file_whose_types_do_not_fit_is_set_aside_but_a_wrong_step_stops_the_stream()
    {
        Arrive("raw/a.csv", "id,name\n1,a\n");
        Run(NewFiles);
        Arrive("other/a.csv", "id,name\n2024-01-01,b\n");
        Run(new LoadDefinition { Source = "other", Target = "gold/other" });
        File.Copy(Directory.GetFiles(Lake.PathOf("gold/other"), "*.parquet")[0], Lake.PathOf("raw/b.parquet"));
        Arrive("raw/c.csv", "id,name\n3,c\n");

        Assert.Throws<StepException>(() => Run(NewFiles with { Steps = [new(StepKind.Select) { Columns = ["nope"] }] }));
        Assert.Contains(Run(NewFiles).Warnings, warning => warning.StartsWith("raw/b.parquet was set aside", StringComparison.Ordinal));
        Assert.Equal("1|a 3|c", Rows);
    }

    [Fact]
    public void A_batch_of_only_bad_rows_is_quarantined_and_can_be_replayed()
    {
        Arrive("raw/a.csv", "id,name\n1,a\n");
        var load = NewFiles with { Stream = new() { SettleSeconds = 0, NewColumns = NewColumnPolicy.Rescue } };
        Run(load);
        Arrive("raw/b.csv", "id,name,extra\ntwo,b,x\n");
        Lake.Write("raw/c.parquet", Damaged("cut.parquet"));
        var result = Run(load);
        Assert.Equal((0, 1, 0), Counts(result));

        new RejectReplay(load, Lake.Resolver, result.Rejects!).Run([new RowCorrection(0, "2,b,x")]);
        Assert.Equal("""1|a|∅ 2|b|{"extra":"x","_file_path":"raw/b.csv"}""", Rows);
    }

    [Fact]
    public void Only_one_runs_a_stream_but_two_streams_can_share_a_table()
    {
        Arrive("raw/a.csv", "id\n0\n");
        Directory.CreateDirectory(Lake.PathOf("more"));
        using var first = Watch(NewFiles);
        first.Until(progress => progress.RowsLoaded == 1);
        Assert.Throws<StreamBusyException>(() => Run(NewFiles));
        Assert.Throws<StreamBusyException>(() => StreamJob.Reset(NewFiles, Lake.Resolver, emptyTable: false, null));

        using var second = Watch(NewFiles with { Source = "more" });
        for (var i = 1; i <= 10; i++)
        {
            Arrive($"raw/{i}.csv", $"id\n{i}\n");
            Arrive($"more/{i}.csv", $"id\n{i * 100}\n");
            first.Until(progress => progress.RowsLoaded == i + 1);
        }

        second.Until(progress => progress.RowsLoaded == 10);
        Assert.Equal(["21|5555"], Chdb.Read(Lake.PathOf("gold/t"), "count(), sum(id)").Lines);
    }

    [Theory]
    [InlineData(false, "1 1 5")]
    [InlineData(true, "1")]
    public void A_reset_forgets_only_this_streams_files(bool emptyTable, string expected)
    {
        Arrive("raw/a.csv", "id\n1\n");
        Arrive("raw2/a.csv", "id\n5\n");
        Run(NewFiles);
        Run(NewFiles with { Source = "raw2" });

        StreamJob.Reset(NewFiles, Lake.Resolver, emptyTable, null);
        Assert.Equal(0, StreamJob.ReadProgress(NewFiles, Lake.Resolver).Batches);
        Run(NewFiles);
        Assert.Equal((true, expected), (Run(NewFiles with { Source = "raw2" }).HadNothingNew, Rows));
    }

    [Fact]
    public void A_batch_that_was_recorded_runs_again_as_it_was()
    {
        Arrive("raw/a.csv", "id\n1\n");
        var failing = LakeResolver.Within(new NoCommits(Lake.Store));
        Assert.True(Assert.ThrowsAny<StudioException>(() => new LoadJob(NewFiles, failing).Run()).IsPassing);
        Arrive("raw/b.csv", "id\n2\n");

        Run(NewFiles);
        Assert.Equal([1, 1], StreamJob.ReadProgress(NewFiles, Lake.Resolver).RecentBatches.Select(batch => batch.Inputs));
        Assert.Equal("1 2", Rows);
    }

    [Fact]
    public void A_table_that_is_deleted_is_filled_again()
    {
        Arrive("raw/a.csv", "id\n1\n");
        using var stream = Watch(NewFiles);
        stream.Until(progress => progress.RowsLoaded == 1);
        Directory.Move(Lake.PathOf("gold/t"), Lake.PathOf("gold/gone"));
        Arrive("raw/b.csv", "id\n2\n");
        stream.Until(progress => progress is { RowsLoaded: 2, Batches: 1 });
        Assert.Equal("1 2", Rows);
    }

    [Fact]
    public void Small_files_are_compacted_and_the_bookkeeping_stays_small()
    {
        for (var i = 1; i <= 70; i++)
            Arrive($"raw/{i}.csv", $"id\n{i}\n");
        using (var stream = Watch(NewFiles with { Stream = new() { SettleSeconds = 0, MaxFilesPerBatch = 1 } }))
            stream.Until(progress => progress.RowsLoaded == 70);

        Assert.InRange(DeltaTable.Load(Lake["gold/t"]).Files.Count, 1, 10);
        Assert.Equal(2, Directory.GetFiles(Lake.PathOf("gold/t/_loads"), "*", SearchOption.AllDirectories).Length);
        Assert.Equal(["70|2485"], Chdb.Read(Lake.PathOf("gold/t"), "count(), sum(id)").Lines);
    }

    [Fact]
    public void A_long_ledger_keeps_every_entry_in_few_pages()
    {
        Arrive("raw/a.csv", "id\n1\n");
        var target = IMarkedTarget.Open("gold/t", null, Lake.Resolver, CancellationToken.None);
        for (var commit = 0; commit < 40; commit++, target = target.Refresh(CancellationToken.None))
        {
            var entries = Enumerable.Range(commit * 500, 500).ToDictionary(i => $"../../some/long/folder/{i}.csv", i => $"{i}");
            var run = new RunInfo(Guid.NewGuid(), null) { Pages = [_ => new Ledger(target, "files").Add(entries)] };
            new LoadWork(Load with { Mode = WriteMode.Append }, target, new LoadMeter(), CancellationToken.None)
                .Run(LakeData.Open(Lake["raw"], ReadOptions.Detect), _ => run);
        }

        Assert.Equal(Enumerable.Range(0, 20_000), new Ledger(target, "files").Entries().Select(entry => int.Parse(entry.Value)).Order());
        Assert.InRange(Directory.GetFiles(Lake.PathOf("gold/t/_loads/files")).Length, 2, 7);
    }

    [Fact]
    public void Folder_columns_keep_their_type_from_batch_to_batch()
    {
        foreach (var month in new[] { "09", "10" })
        {
            Arrive($"raw/month={month}/day={(month == "09" ? "30" : "01")}/a.csv", "id\n1\n");
            Run(NewFiles);
        }

        Assert.Equal("1|09|30 1|10|1", Rows);
    }

    private static byte[] Damaged(string name)
    {
        var noise = new byte[4000];
        new Random(1).NextBytes(noise);
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes($"id,name\n{string.Concat(Enumerable.Range(10, 200_000).Select(i => $"{i},x\n"))}"));
        return name switch
        {
            "cut.parquet" => [.. "PAR1\u0015\0"u8, .. noise],
            "cut.csv.gz" => packed.ToArray()[..^500],
            "noise.csv" => noise,
            _ => "Dear team\nthe export is late today\n"u8.ToArray(),
        };
    }

    private RunningStream Watch(LoadDefinition definition) => new(definition, Lake.Resolver);

    /// <summary>Whole at once, because these streams do not wait for a file to settle.</summary>
    private string Arrive(string path, string text)
    {
        Lake.Write("arriving", text);
        Directory.CreateDirectory(Path.GetDirectoryName(Lake.PathOf(path))!);
        File.Move(Lake.PathOf("arriving"), Lake.PathOf(path), overwrite: true);
        return path;
    }

    private sealed class NoCommits(ILakeStore inner) : ForwardingStore(inner)
    {
        public override IPendingFile Create(LakePath path) =>
            path.Parent.Name == "_delta_log" ? throw new LakeException(LakeFault.Storage, "The disk is away.") : base.Create(path);
    }
}
