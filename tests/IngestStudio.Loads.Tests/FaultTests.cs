using IngestStudio.Lake;

namespace IngestStudio.Loads.Tests;

/// <summary>Each fault comes in the middle of a load into a table that has one row.</summary>
public sealed class FaultTests : LoadTest
{
    private static readonly LoadDefinition Append = Load with { Mode = WriteMode.Append };
    private readonly string[] _filesBefore;

    public FaultTests()
    {
        Lake.Write("raw/a.csv", "id,n\n1,1\n");
        Run(Load);
        _filesBefore = Files();
        Lake.Write("raw/b.csv", "id,n\n" + string.Concat(Enumerable.Range(0, 20_000).Select(i => i == 5 ? "bad\n" : $"{i},{i}\n")));
    }

    [Theory]
    [InlineData(".parquet")]
    [InlineData(".jsonl")]
    [InlineData("1.json")]
    public void A_full_disk_is_named_and_leaves_the_table_whole(string failing)
    {
        var error = Fails(
            path => path.Name.EndsWith(failing, StringComparison.Ordinal), () => throw new IOException("No space left on device"));
        Assert.Matches("^gold/t: .*No space left on device", error.Message);
    }

    [Fact]
    public void A_source_that_changes_is_named()
    {
        var error = Fails(
            path => path.Name.EndsWith(".run", StringComparison.Ordinal), () => File.AppendAllText(Lake.PathOf("raw/b.csv"), "1,1\n"));
        Assert.Equal(("raw/b.csv changed while it was being read.", true), (error.Message, ((StudioException)error).IsPassing));
    }

    [Fact]
    public void A_source_that_vanishes_is_named() => Assert.Equal(
        "raw/b.csv: no such file or folder.",
        Fails(path => path.Name.EndsWith(".run", StringComparison.Ordinal), () => File.Delete(Lake.PathOf("raw/b.csv"))).Message);

    [Theory]
    [InlineData(".parquet")]
    [InlineData(".jsonl")]
    public void Cancelling_leaves_nothing(string moment)
    {
        using var cancel = new CancellationTokenSource();
        Assert.IsAssignableFrom<OperationCanceledException>(
            Fails(path => path.Name.EndsWith(moment, StringComparison.Ordinal), cancel.Cancel, cancel.Token));
    }

    private string[] Files() => [.. Directory.GetFiles(Lake.PathOf("gold/t"), "*", SearchOption.AllDirectories).Order()];

    private Exception Fails(Func<LakePath, bool> when, Action fault, CancellationToken cancellation = default)
    {
        var resolver = LakeResolver.Within(new FaultyStore(Lake.Store, when, fault));
        var error = Record.Exception(() => new LoadJob(Append, resolver) { SliceBytes = 50_000 }.Run(cancellation));
        Assert.Equal(_filesBefore, Files());
        Assert.Equal("1|1", Rows);
        return Assert.IsAssignableFrom<Exception>(error);
    }

    private sealed class FaultyStore(ILakeStore inner, Func<LakePath, bool> when, Action fault) : ForwardingStore(inner)
    {
        public override IPendingFile Create(LakePath path)
        {
            if (when(path))
                fault();
            return base.Create(path);
        }
    }
}
