using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Records;

/// <summary>Puts one record after another on a tape. Its root is always an object. What is not a record becomes a finding.</summary>
internal abstract class RecordReader : IDisposable
{
    public RecordTape Tape { get; } = new();

    public abstract long Line { get; }

    public abstract long BytesRead { get; }

    /// <summary>Set once <see cref="Next"/> has returned false.</summary>
    public SliceEnd? End { get; protected set; }

    public abstract bool Next();

    /// <summary>A finding that sets the current record aside.</summary>
    public abstract Finding Reject(FindingKind kind, string message);

    public abstract void Dispose();
}
