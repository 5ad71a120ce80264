using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Tests;

public sealed class LoadJobTests : IDisposable
{
    private readonly TempLake _lake = new();

    public void Dispose() => _lake.Dispose();

    [Fact]
    public void Every_inferred_type_reaches_an_independent_reader()
    {
        Load(""""
            id,price,big,ratio,ok,day,at,code,net note
            1,2.50,12345678901234567890123,1.5e-3,true,2024-02-29,2024-03-01T01:30:00.123456+02:00,007,"a, ""b""
            c"
            -2,-0.05,-1,2,FALSE,1969-12-31,1969-12-31 23:59:59,010,""
            3,,,,,,,,
            """");
        var table = Chdb.Read(_lake.PathOf("gold/t"), clauses: "ORDER BY id");
        Assert.Equal(
            [
                ["-2", "-0.05", "-1", "2", "false", "1969-12-31", "1969-12-31 23:59:59.000000", "010", ""],
                ["1", "2.50", "12345678901234567890123", "0.0015", "true", "2024-02-29", "2024-02-29 23:30:00.123456",
                    "007", "a, \"b\"\nc"],
                ["3", null, null, null, null, null, null, null, null],
            ],
            table.Rows);
    }

    [Fact]
    public void Slices_account_for_every_row_with_exact_lines_and_offsets()
    {
        var rows = Enumerable.Range(0, 3000).Select(i => i % 500 == 250 ? $"{i},\"open" : $"{i},\"line\n{i},break\",{i % 7}").ToList();
        var text = "id,note,qty\n" + string.Join('\n', rows) + "\n";
        var result = Load(text, sliceBytes: 1500);

        Assert.Equal((3000, 2994, 6), (result.RowsRead, result.RowsLoaded, result.RowsRejected));
        Assert.Equal([["2994", "2994"]], Chdb.Read(_lake.PathOf("gold/t"), "count(), uniqExact(id)").Rows);
        var expected = rows.Where(row => row.EndsWith("open", StringComparison.Ordinal))
            .Select(row => (Row: row, At: text.IndexOf(row, StringComparison.Ordinal)))
            .Select(bad => new RejectedRow(
                "raw/in.csv", text.AsSpan(0, bad.At).Count('\n') + 1, bad.At,
                "unclosed-quote", "A quote is opened and never closed.", bad.Row));
        Assert.Equal(expected, Quarantine.Read(_lake[result.Rejects!]));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(200L)]
    public void All_lines_of_a_second_table_are_counted_as_skipped_with_a_warning(long? sliceBytes)
    {
        var orders = string.Concat(Enumerable.Range(0, 100).Select(i => $"{i},Gent,2\n"));
        var shops = string.Concat(Enumerable.Range(0, 50).Select(i => $"Mill,{i}\n"));
        var result = Load($"id,town,qty\n{orders}\nshop,staff\n{shops}", sliceBytes: sliceBytes);

        Assert.Equal((100, 0, 52), (result.RowsLoaded, result.RowsRejected, result.LinesSkipped));
        Assert.Contains("the 51 lines from here on are not read", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_late_fraction_restarts_the_load_and_leaves_no_orphans()
    {
        Load("id,qty\n" + string.Concat(Enumerable.Range(0, 100_000).Select(i => $"{i},2\n")) + "0,0.5\n", sliceBytes: 300_000);
        Assert.Equal([["100001", "200000.5"]], Chdb.Read(_lake.PathOf("gold/t"), "count(), sum(qty)").Rows);
        Assert.Equal(3, Directory.GetFiles(_lake.PathOf("gold/t")).Length);
    }

    [Theory]
    [InlineData(WriteMode.Append, 1, "1 2")]
    [InlineData(WriteMode.Overwrite, 1, "2")]
    [InlineData(WriteMode.Ignore, 0, "1")]
    public void The_mode_decides_what_becomes_of_an_existing_table(WriteMode mode, int version, string ids)
    {
        Load("id,town\n1,Gent\n");
        Assert.Contains("already exists", Assert.Throws<LoadException>(() => Load("id,town\n2,Cork\n")).Message);
        Assert.Equal(version, Load("town,id\nCork,2\n", load => load with { Mode = mode }).Version);
        Assert.Equal(ids.Split(' '), Chdb.Read(_lake.PathOf("gold/t"), "id", "ORDER BY id").Lines);
    }

    [Fact]
    public void An_append_is_parsed_into_the_tables_types()
    {
        Load("code,price\nA1,1.50\n");
        var result = Load("code,price\n7,2\n8,oops\n9,3.5\n", load => load with { Mode = WriteMode.Append });
        Assert.Equal("wrong-type", Assert.Single(Quarantine.Read(_lake[result.Rejects!])).Kind);
        Assert.Equal([["7", "2.00"], ["9", "3.50"], ["A1", "1.50"]], Chdb.Read(_lake.PathOf("gold/t"), clauses: "ORDER BY code").Rows);
    }

    [Fact]
    public void Another_schema_is_refused_with_the_difference_unless_it_is_merged()
    {
        Load("id,price\n1,1.50\n");
        var refusal = Assert.Throws<LoadException>(
            () => Load("id,price,note\n2,free,a\n3,dear,b\n", load => load with { Mode = WriteMode.Append }));
        Assert.Contains("'price' is text in the source but decimal(18,2) in the table; the table has no column 'note'", refusal.Message);

        Load("id,note\n2,new\n", load => load with { Mode = WriteMode.Append, MergeSchema = true });
        Assert.Equal([["1", "1.50", null], ["2", null, "new"]], Chdb.Read(_lake.PathOf("gold/t"), clauses: "ORDER BY id").Rows);
    }

    [Fact]
    public void A_failed_load_names_the_line_and_leaves_nothing()
    {
        var text = "id,town\n" + string.Concat(Enumerable.Range(0, 2000).Select(i => i == 1500 ? "1,2,3\n" : $"{i},Gent\n"));
        var error = Assert.Throws<ReadException>(() => Load(text, load => load with { OnBadRows = BadRowPolicy.Fail }, sliceBytes: 2000));
        Assert.Equal("raw/in.csv, line 1502: The row has 3 fields instead of 2.", error.Message);
        Assert.False(Directory.Exists(_lake.PathOf("gold/t")));
    }

    [Fact]
    public void A_load_of_nothing_but_bad_rows_does_not_empty_the_table()
    {
        Load("id,town\n1,Gent\n");
        Assert.Throws<LoadException>(() => Load("id,town\n2,\"Cork\n", load => load with { Mode = WriteMode.Overwrite }));
        Assert.Single(Chdb.Read(_lake.PathOf("gold/t")).Rows);
    }

    [Theory]
    [InlineData("raw", "raw/t", "within the source")]
    [InlineData("raw/*", "raw/t", "also matches the table's own files")]
    [InlineData("**/*.parquet", "gold/t", "also matches the table's own files")]
    [InlineData("raw/in.csv", "raw", "holds other files")]
    [InlineData("raw/in.csv", "raw/in.csv", "the table's own folder")]
    [InlineData("raw/none.csv", "gold/t", "raw/none.csv: no such file")]
    [InlineData("raw/in.csv", "../t", "not a valid lake path")]
    public void A_wrong_place_is_refused(string source, string target, string reason) =>
        Assert.Contains(
            reason,
            Assert.ThrowsAny<StudioException>(() => Load("id\n1\n", load => load with { Source = source, Target = target })).Message);

    [Theory]
    [InlineData("raw/*.csv", "raw/t")]
    [InlineData("raw/*", "raw/_t")]
    public void A_table_may_lie_beside_files_whose_pattern_leaves_it_out(string source, string target)
    {
        long Append() => Load("id\n1\n", load => load with { Source = source, Target = target, Mode = WriteMode.Append }).RowsLoaded;
        Assert.Equal((1, 1), (Append(), Append()));
    }

    private LoadResult Load(string text, Func<LoadDefinition, LoadDefinition>? adjust = null, long? sliceBytes = null)
    {
        _lake.Write("raw/in.csv", text);
        var definition = new LoadDefinition { Source = "raw/in.csv", Target = "gold/t" };
        return new LoadJob(adjust?.Invoke(definition) ?? definition, _lake.Resolver) { SliceBytes = sliceBytes }.Run();
    }
}
