using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Tests;

public sealed class ReplayTests : LoadTest
{
    [Fact]
    public void Corrected_rows_pass_through_their_files_reader_and_the_steps_once()
    {
        Lake.Write("raw/year=2024/a.csv", "id;price\n1;1,50\n2;2,50;x\n3;3,50\n4;4,50\n5\n6;6,50\n");
        Lake.Write("raw/year=2025/b.json", "{\"id\":7,\"price\":7.50}\n{\"id\":8,\n{\"id\":9,\"price\":9.50}\n");
        var load = Load with { Mode = WriteMode.Overwrite, Steps = [new(StepKind.Derive) { Column = "price", Expression = "price + 1" }] };
        var replay = new RejectReplay(load, Lake.Resolver, Run(load).Rejects!);

        Assert.Equal(
            [null, "The row has 1 field instead of 2.", null],
            replay.Check([new(0, "2;2,25"), new(1, "5"), new(2, """{"id":8,"price":8}""")]));
        Assert.Contains("Rejected row 2", Assert.Throws<LoadException>(() => replay.Run([new(0, "2;2,25"), new(1, "5;free")])).Message);
        Assert.Equal(2, replay.Run([new(0, "2;2,25"), new(2, """{"id":8,"price":8}""")]).RowsLoaded);
        Assert.Contains("replayed already", Assert.Throws<LoadException>(() => replay.Run([new(0, "2;2,25")])).Message);

        Assert.Equal([0, 2], replay.Replayed().Order());
        Assert.Equal("1|2.50|2024 2|3.25|2024 3|4.50|2024 4|5.50|2024 6|7.50|2024 7|8.50|2025 8|9.00|2025 9|10.50|2025", Rows);
    }

    [Fact]
    public void A_row_that_a_step_rejected_comes_back_in_at_that_step()
    {
        Lake.Write("raw/a.csv", "id,code\n1,n-7\n2,n-x\n");
        var load = Load with
        {
            Read = new ReadOptions { HasHeader = true },
            Steps =
            [
                new(StepKind.Derive) { Column = "code", Expression = "code[3:]" },
                new(StepKind.Cast) { Column = "code", Type = "long" },
            ],
        };
        var rejects = Run(load).Rejects!;
        var row = Assert.Single(Quarantine.Read(Lake[rejects]));
        Assert.Equal((3, 1, """{"id":2,"code":"x"}"""), (row.Line, row.Stage, row.RawText));

        var replay = new RejectReplay(load, Lake.Resolver, rejects);
        Assert.Equal(["Column 'code' holds 'x', which does not fit the type long."], replay.Check([new(0, row.RawText)]));
        replay.Run([new(0, """{"id":2,"code":"8"}""")]);
        Assert.Equal("1|7 2|8", Rows);
    }
}
