using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using IngestStudio.Delta;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads.Streams;

/// <summary>What a stream with event time remembers between batches. Immutable, so an attempt that fails changes nothing.</summary>
internal sealed record EventTimeState(EventTimeOptions Options)
{
    private const int FormatVersion = 1;

    /// <summary>In microseconds since 1970.</summary>
    public long Mark { get; init; } = EventClock.Never;

    public DateTimeOffset? Watermark => Mark == EventClock.Never ? null : EventClock.TimeOf(Mark);

    /// <summary>As Delta's JSON: the columns of the rows that go into the windows. Empty before the first batch.</summary>
    public string RowSchema { get; init; } = "";

    /// <summary>See <see cref="OpenWindows.Store"/>.</summary>
    public byte[] Windows { get; init; } = [];

    public SeenKeys Seen { get; init; } = SeenKeys.None;

    public int MostGroups { get; init; } = 1_000_000;

    public int MostKeys { get; init; } = 5_000_000;

    /// <summary>The settings that the state depends on. The others may change while it lives.</summary>
    private string Shape => JsonSerializer.Serialize<object?[]>(
    [
        Options.Column, Options.DeduplicateBy, Options.Window?.SizeSeconds, Options.Window?.Slide, Options.Window?.Output,
        Options.Window?.GroupBy,
        Options.Window?.Measures.Select(measure => new[] { measure.FunctionName, measure.Column, measure.ColumnName }),
    ]);

    /// <param name="stored">From <see cref="Save"/>.</param>
    /// <exception cref="LoadException">It is damaged, or was made with other settings.</exception>
    public static EventTimeState Restore(EventTimeOptions options, Stream stored)
    {
        var state = new EventTimeState(options);
        try
        {
            using var reader = new BinaryReader(stored, Encoding.UTF8, leaveOpen: true);
            if (reader.ReadInt32() > FormatVersion)
                throw new LoadException("The stream's windows were stored by a newer version of IngestStudio.");
            var (shape, mark, schema) = (reader.ReadString(), reader.ReadInt64(), reader.ReadString());
            var (bytes, keys) = (reader.ReadInt32(), reader.ReadInt32() is >= 0 and var count && count <= state.MostKeys ? count : -1);
            var seen = new SeenKeys(new UInt128[keys], new long[keys]);
            state = state with { Mark = mark, RowSchema = schema, Windows = new byte[bytes], Seen = seen };
            stored.ReadExactly(state.Windows);
            stored.ReadExactly(MemoryMarshal.AsBytes(state.Seen.Hashes.AsSpan()));
            stored.ReadExactly(MemoryMarshal.AsBytes(state.Seen.Expiries.AsSpan()));
            return reader.ReadUInt64() != state.Checksum(shape) ? throw Damaged() : shape == state.Shape ? state : throw Changed();
        }
        catch (Exception error) when (error is EndOfStreamException or FormatException or OverflowException)
        {
            throw Damaged();
        }
    }

    public static LoadException Changed() => new("The event time column, the de-duplication or the windows have changed since the stream "
        + "began, so what it remembers no longer fits. Reset the stream, or undo the change.");

    public static LoadException Damaged() => new("The stream's stored windows and keys are missing or damaged. Reset the stream.");

    public void Save(Stream output)
    {
        using var writer = new BinaryWriter(output, Encoding.UTF8, leaveOpen: true);
        writer.Write(FormatVersion);
        writer.Write(Shape);
        writer.Write(Mark);
        writer.Write(RowSchema);
        writer.Write(Windows.Length);
        writer.Write(Seen.Count);
        writer.Write(Windows);
        writer.Write(MemoryMarshal.AsBytes(Seen.Hashes.AsSpan()));
        writer.Write(MemoryMarshal.AsBytes(Seen.Expiries.AsSpan()));
        writer.Write(Checksum(Shape));
    }

    /// <summary>What the stream's rows must fit: the table or, with windows, the rows that came before.</summary>
    public ILoadTarget Rows(DeltaTarget table) => Options.Window is null
        ? table
        : new WindowInput(table, RowSchema.Length == 0 ? null : SchemaJson.Parse(table.Location, RowSchema), Options.Window);

    private ulong Checksum(string shape)
    {
        var hash = new XxHash3(Mark);
        hash.Append(Encoding.UTF8.GetBytes(shape + RowSchema));
        hash.Append(Windows);
        hash.Append(MemoryMarshal.AsBytes(Seen.Hashes.AsSpan()));
        hash.Append(MemoryMarshal.AsBytes(Seen.Expiries.AsSpan()));
        return hash.GetCurrentHashAsUInt64();
    }
}
