using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Reading;

/// <summary>
/// A part of one file that is read on its own. <paramref name="Start"/> and <paramref name="End"/> are in the format's own
/// unit: bytes for text, row groups for Parquet.
/// </summary>
internal sealed record Slice(int File, long Start, long End, long Bytes);

internal abstract class SliceReader : IDisposable
{
    /// <summary>How much of <see cref="Slice.Bytes"/> is done.</summary>
    public abstract long BytesRead { get; }

    /// <summary>Where a text reader stopped, once it has. Null for formats whose slices are exact.</summary>
    public virtual SliceEnd? End => null;

    /// <summary>The next rows, of which there may be none, or null at the end. The batch is valid until the next call.</summary>
    /// <exception cref="OutgrownException">A row does not fit what was inferred.</exception>
    public abstract ColumnBatch? Next();

    public abstract void Dispose();
}

/// <summary>The last row of a text slice may run past its planned end; the next slice must start at <paramref name="Offset"/>.</summary>
internal sealed record SliceEnd(long Offset, long Lines, StopReason Reason = StopReason.EndOfSlice);

internal enum StopReason
{
    EndOfSlice,

    /// <summary>The rest of the file is not part of the table.</summary>
    EndOfTable,
    BudgetSpent,
}

/// <summary>A late value breaks an inferred type or encoding: settle the dataset and read it again.</summary>
internal sealed class OutgrownException(string message) : Exception(message);
