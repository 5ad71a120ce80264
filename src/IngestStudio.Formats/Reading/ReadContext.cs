namespace IngestStudio.Formats.Reading;

/// <param name="Report">Takes findings in file order. Their lines count from the slice's start.</param>
internal sealed record ReadContext(Action<Finding> Report, CancellationToken Cancellation = default)
{
    public const int RowGroupRows = 1 << 17;

    /// <summary>The most rows in a batch. A reader fetches little more than the batch it is filling needs.</summary>
    public int BatchRows { get; init; } = RowGroupRows;

    /// <summary>A batch ends early once it takes about this much memory.</summary>
    public int BatchBytes { get; init; } = 32 << 20;

    /// <summary>For previews: text readers stop after this many bytes, or once a batch's worth of rows was rejected.</summary>
    public long? ByteBudget { get; init; }

    /// <summary>For diagnosis: also report the values that keep a column of numbers or dates as text.</summary>
    public bool ReportsOddValues { get; init; }

    /// <summary>For replaying a corrected row: UTF-8 text that a text reader takes in place of its file's rows.</summary>
    public byte[]? Replacement { get; init; }

    /// <summary>How much a text reader fetches at a time.</summary>
    public int ChunkBytes { get; init; } = 256 << 10;

    /// <summary>A preview may run over its budget to finish a long row, but not past this offset.</summary>
    public long CeilingFrom(long start) => start + ByteBudget + (800 << 10) ?? long.MaxValue;
}
