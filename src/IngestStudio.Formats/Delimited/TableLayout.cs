using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Delimited;

/// <summary>Where the table is in a file, and what its rows look like.</summary>
/// <param name="Width">The number of columns.</param>
/// <param name="Forms">For each column the form of its cells, or null for free text.</param>
internal sealed record TableLayout(int Width, IReadOnlyList<string?> Forms)
{
    /// <summary>One name per column as it is written, or null without a header.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The header's rows, to know them when they come again.</summary>
    public IReadOnlyList<string[]> HeaderRows { get; init; } = [];

    /// <summary>How many empty fields every row has after its last column.</summary>
    public int TrailingFields { get; init; }

    /// <summary>Whether the writer quotes every field, so that <c>""</c> is its only way to write a null.</summary>
    public bool QuotesEverything { get; init; }

    /// <summary>The columns that are filled in all sampled rows but totals.</summary>
    public IReadOnlyList<int> AlwaysFilled { get; init; } = [];

    /// <summary>Whether the sampled rows show that rows such as <c>North Total</c> sum up groups.</summary>
    public bool HasSubtotals { get; init; }

    public long DataOffset { get; init; }

    public long DataLine { get; init; } = 1;

    /// <summary>The skipped lines above the table.</summary>
    public IReadOnlyList<Finding> Leading { get; init; } = [];
}
