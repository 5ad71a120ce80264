using IngestStudio.Lake;

namespace IngestStudio.Loads.Tests.Streams;

public sealed class SchemaEvolutionTests : LoadTest
{
    [Fact]
    public void New_columns_are_added_and_those_that_a_file_lacks_are_null_for_the_steps()
    {
        var load = With(NewColumnPolicy.Add) with { Steps = [new(StepKind.Derive) { Column = "twice", Expression = "n * 2" }] };
        Feed(load, ("a.csv", "id,n\n1,5\n"), ("b.csv", "id,city\n2,Oslo\n"));
        Assert.Equal(["1|5|10|NULL", "2|NULL|NULL|Oslo"], Chdb.Read(Lake.PathOf("gold/t"), "id, n, twice, city", "ORDER BY id").Lines);
    }

    [Fact]
    public void A_name_or_an_amount_that_is_only_spelled_otherwise_is_nothing_new()
    {
        var last = Feed(With(NewColumnPolicy.Add),
            ("a.csv", "order_id,amount\n1,1.50\n"),
            ("b.csv", "Order Id,Amount,note\n2,1.7347E3,x\n3,25e-2,x\n4,1e-3,x\n5E2,1,x\n6,1e99,x\n"));
        Assert.Equal(("1|1.50|∅ 2|1734.70|x 3|0.25|x", 3), (Rows, last.RowsRejected));
        Assert.Contains("New in this batch: 'note'.", last.Warnings);
    }

    [Fact]
    public void Stored_types_hold_even_for_columns_that_never_reach_the_table()
    {
        var load = With(NewColumnPolicy.Add) with
        {
            Steps = [new(StepKind.Filter) { Expression = "code LIKE '1%'" }, new(StepKind.Select) { Columns = ["id"] }],
        };
        Feed(load, ("a.csv", "id,code\n1,1a\n"), ("b.csv", "id,code\n2,12\n3,22\n"));
        Assert.Equal("1 2", Rows);
    }

    [Fact]
    public void Rescued_values_keep_their_file_and_nested_ones_come_whole()
    {
        Feed(With(NewColumnPolicy.Rescue),
            ("a.json", """{"id":1,"at":{"x":1}}"""),
            ("b.json", """{"id":2,"at":{"x":2},"tag":"<b>"}""" + "\n" + """{"id":3,"at":{"x":3,"y":4}}""" + "\n" + """{"id":4}"""));
        Assert.Equal(
            [
                "1|1|NULL", """2|2|{"tag":"<b>","_file_path":"raw/b.json"}""",
                """3|3|{"at":{"x":3,"y":4},"_file_path":"raw/b.json"}""", "4|NULL|NULL",
            ],
            Chdb.Read(Lake.PathOf("gold/t"), "id, at.x, _rescued_data", "ORDER BY id").Lines);
    }

    [Fact]
    public void Nested_fields_are_added_and_a_value_of_another_shape_costs_only_its_row()
    {
        var last = Feed(With(NewColumnPolicy.Add),
            ("a.json", """{"id":1,"at":{"x":1},"tags":["a"]}"""),
            ("b.json", """{"id":2,"at":{"y":2}}""" + "\n" + """{"id":3,"at":5}""" + "\n" + """{"id":4,"tags":{"a":1}}"""));
        Assert.Equal((1, 2, 0), Counts(last));
        Assert.Equal("""1|{"x":1,"y":null}|["a"] 2|{"x":null,"y":2}|∅""", Rows);
    }

    [Theory]
    [InlineData(NewColumnPolicy.Fail)]
    [InlineData(null)]
    public void A_new_column_can_fail_the_load_until_the_choice_is_changed(NewColumnPolicy? policy)
    {
        Feed(With(policy), ("a.csv", "id\n1\n"));
        Lake.Write("raw/b.csv", "id\n2\n");
        var error = Assert.ThrowsAny<StudioException>(() => Feed(With(policy), ("c.csv", "id,city\n3,Oslo\n")));
        Assert.StartsWith("raw/c.csv brings 'city'", error.Message);
        Assert.Equal("1", Rows);
        Run(With(null) with { MergeSchema = true });
        Assert.Equal("1|∅ 2|∅ 3|Oslo", Rows);
    }

    [Fact]
    public void A_first_batch_into_an_existing_table_rescues_what_the_table_lacks()
    {
        Lake.Write("old.csv", "id,price\n1,1.5\n");
        Run(Load with { Source = "old.csv" });
        Feed(With(NewColumnPolicy.Rescue), ("a.csv", "id,price,city\n2,3,Oslo\n"), ("b.csv", "id,price\n3,4.5\n"));
        Assert.Equal("""1|1.5|∅ 2|3.0|{"city":"Oslo","_file_path":"raw/a.csv"} 3|4.5|∅""", Rows);
    }

    private static LoadDefinition With(NewColumnPolicy? policy) => NewFiles with { Stream = NewFiles.Stream! with { NewColumns = policy } };

    private LoadResult Feed(LoadDefinition load, params (string Name, string Text)[] files) => files.Select(file =>
    {
        Lake.Write($"raw/{file.Name}", file.Text);
        return Run(load);
    }).ToList()[^1];
}
