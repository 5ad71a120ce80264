using IngestStudio.Formats.Reading;
using IngestStudio.Loads.Steps;

namespace IngestStudio.Loads.Tests;

public sealed class StepTests : LoadTest
{
    private static readonly LoadStep[] Steps =
    [
        new(StepKind.Rename) { Column = "qty", Name = "units" },
        new(StepKind.Cast) { Column = "units", Type = "integer not null" },
        new(StepKind.Filter) { Expression = "town <> 'Cork' -- not ours" },
        new(StepKind.Derive) { Column = "total", Expression = "units * price" },
        new(StepKind.Deduplicate) { Columns = ["id"] },
        new(StepKind.Select) { Columns = ["id", "total"] },
    ];

    public StepTests()
    {
        Lake.Write("raw/a.csv", "id;town;qty;price\n1;Gent;2;1,50\n2;Cork;1;2,00\n3;Gent;lots;3,00\n4;;1;1,00\n");
        Lake.Write("raw/b.csv", "id;town;qty;price\n1;Gent;9;9,00\n5;Brno;3;0,25\n6;Brno\n");
    }

    [Fact]
    public void Rows_with_nested_columns_can_be_deduplicated()
    {
        Lake.Write("nested.jsonl", """
            {"id":1,"tags":["a","b"],"at":{"x":1}}
            {"id":1,"tags":["ab"],"at":{"x":1}}
            {"id":1,"tags":["a","b"],"at":{"x":1}}
            {"id":1,"tags":["a","b"],"at":{"x":2}}
            {"id":1,"tags":null,"at":{"x":1}}
            """);
        Assert.Equal((4, 0, 1), Counts(Run(Load with { Source = "nested.jsonl", Steps = [new(StepKind.Deduplicate)] })));
    }

    [Fact]
    public void Steps_run_in_order_and_every_row_is_accounted_for()
    {
        var result = Run(Load with { Steps = Steps });
        Assert.Equal((2, 2, 3), Counts(result));
        Assert.Equal(["1|3.00", "5|0.75"], Chdb.Read(Lake.PathOf("gold/t"), clauses: "ORDER BY id").Lines);
        Assert.Equal(["3;Gent;lots;3,00", "6;Brno"], Quarantine.Read(Lake[result.Rejects!]).Select(row => row.RawText));
        Assert.Equal((2, 2, 3), Counts(Run(Load with { Steps = Steps, Mode = WriteMode.Append })));
    }

    [Fact]
    public void The_preview_and_a_dry_run_show_what_would_load_and_write_nothing()
    {
        var job = Job(Load with { Steps = Steps });
        var preview = Preview.Read(job.Plan().Output);
        Assert.Equal(
            ["3.00", "3;Gent;lots;3,00", "0.75", "6;Brno"],
            preview.Rows.Select(row => row.Finding?.RawText ?? preview.Batch.GetText(row.Row, 1)));
        var dry = job.DryRun();
        Assert.Equal(((2, 2, 3), 4), (Counts(dry), dry.BadRowExamples[0].Line));
        Assert.False(Directory.Exists(Lake.PathOf("gold")));
        Assert.Contains(
            "id = 1 comes again",
            Assert.Throws<LoadException>(() => Job(Load with { Mode = WriteMode.Merge, Key = ["id"] }).DryRun()).Message);
    }

    [Theory]
    [InlineData(StepKind.Filter, "id", "must be true or false")]
    [InlineData(StepKind.Filter, "colour = 1", "colour")]
    [InlineData(StepKind.Derive, "sum(id)", "aggregate")]
    [InlineData(StepKind.Derive, "row_number() OVER ()", "window")]
    [InlineData(StepKind.Derive, "(SELECT count(*) FROM 'raw/a.csv')", "cannot be read here")]
    [InlineData(StepKind.Derive, "town::int", "failed on a row of raw/a.csv")]
    [InlineData(StepKind.Cast, "", "it needs a type")]
    public void A_wrong_step_is_named(StepKind kind, string expression, string reason)
    {
        var error = Assert.Throws<StepException>(
            () => Run(Load with { Steps = [Steps[0], new(kind) { Column = "id", Expression = expression }] }));
        Assert.Equal(1, error.Step);
        Assert.Contains(reason, error.Reason);
        Assert.False(Directory.Exists(Lake.PathOf("gold/t")));
    }

    [Fact]
    public void Permissive_loads_what_can_be_read_with_the_raw_text_and_metadata_survives_a_select()
    {
        var result = Run(Load with
        {
            OnBadRows = BadRowPolicy.Permissive,
            Read = new ReadOptions { Schema = "qty long" },
            Metadata = true,
            SourceSystem = "tills",
            Steps = [new(StepKind.Select) { Columns = ["id", "qty", "price"] }],
        });
        Assert.Equal((7, 0, 0), Counts(result));
        Assert.Equal(
            ["3|NULL|3.00|3;Gent;lots;3,00|raw/a.csv|tills|1", "6|NULL|NULL|6;Brno|raw/b.csv|tills|1"],
            Chdb.Read(
                Lake.PathOf("gold/t"),
                "* EXCEPT ingestion_timestamp, ingestion_timestamp > now() - 600",
                "WHERE _corrupt_record IS NOT NULL ORDER BY id").Lines);
    }

    [Theory]
    [InlineData(0L, null, false)]
    [InlineData(1L, null, true)]
    [InlineData(null, 14.0, false)]
    [InlineData(null, 15.0, true)]
    public void Above_the_limit_of_bad_rows_nothing_is_committed(long? rows, double? percent, bool commits)
    {
        var error = Record.Exception(() => Run(Load with { MaxBadRows = rows, MaxBadPercent = percent }));
        Assert.Equal((commits, commits), (error is null, Directory.Exists(Lake.PathOf("gold/t"))));
        Assert.Contains(commits ? "" : "raw/b.csv, line 4", error?.Message ?? "");
    }

    [Fact]
    public void A_declared_schema_and_a_tables_types_hold_for_a_typed_source_too()
    {
        Lake.Write("json/a.json", """{"id":1,"n":2.0,"at":{"a b":1}} {"id":2,"n":2.5} {"n":3.0} {"id":4,"n":4.0} {"id":5,"n":5.0}""");
        Run(new LoadDefinition { Source = "json", Target = "silver/t" });
        Assert.Equal(
            (3, 2, 0),
            Counts(Run(Load with { Source = "silver/t", Read = new ReadOptions { Schema = "id integer not null, n short" } })));
        Assert.Equal((3, 2, 0), Counts(Run(Load with { Source = "silver/t", Mode = WriteMode.Overwrite })));
        Assert.Equal(("id integer not null, n short, at struct<a_b long>", """1|2|{"a_b":1} 4|4|∅ 5|5|∅"""), (Loaded.Columns, Rows));
    }

    [Fact]
    public void Flattening_is_a_step_and_counts_what_it_drops()
    {
        Lake.Write("json/a.json", """[{"id":1,"lines":[{"n":1.5},{"n":2}]},{"id":2,"lines":[]}]""");
        Assert.Equal((2, 0, 1), Counts(Run(Load with { Source = "json", Steps = [new(StepKind.Flatten)] })));
        Assert.Equal("1|1.5 1|2.0", Rows);
    }

    [Fact]
    public void Partitioning_by_a_column_with_many_values_is_warned_of()
    {
        Lake.Write("many/a.csv", "id,n\n" + string.Concat(Enumerable.Range(0, 300).Select(i => $"{i},1\n")));
        var job = Job(Load with { Source = "many", PartitionBy = ["id"] });
        Assert.Contains("300 partitions", Assert.Single(job.Plan().Warnings));
        Assert.Contains("300 partitions", Assert.Single(job.Run().Warnings));
    }

    [Fact]
    public void A_key_set_stays_exact_when_it_moves_to_disk()
    {
        using var keys = new KeySet();
        var hashes = Enumerable.Range(0, 1_600_000)
            .Select(i => System.IO.Hashing.XxHash128.HashToUInt128(BitConverter.GetBytes(i))).ToList();
        Assert.Equal((hashes.Count, 0), (hashes.Count(keys.Add), hashes.Count(keys.Add)));
    }
}
