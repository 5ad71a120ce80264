using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Tests;

public sealed class CellTextTests
{
    [Fact]
    public void A_long_value_is_not_cut_within_a_character() =>
        Assert.Equal($"'{string.Concat(Enumerable.Repeat("😀", 28))}…'", CellText.Quote(string.Concat(Enumerable.Repeat("😀", 40))));
}
