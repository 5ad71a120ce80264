namespace IngestStudio.Loads;

/// <summary>Holds a slice's rejected rows in a temporary file until the lines before the slice have been counted.</summary>
internal sealed class RejectSpool : IDisposable
{
    private const int NoStage = int.MinValue;

    private BinaryWriter? _writer;

    public void Add(RejectedRow row)
    {
        _writer ??= new BinaryWriter(new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose));
        _writer.Write(row.File);
        _writer.Write(row.Line);
        _writer.Write(row.ByteOffset);
        _writer.Write(row.Kind);
        _writer.Write(row.Reason);
        _writer.Write(row.RawText);
        _writer.Write(row.Stage ?? NoStage);
    }

    public IEnumerable<RejectedRow> Replay()
    {
        if (_writer?.BaseStream is not { } stream)
            yield break;
        var (length, reader) = (stream.Position, new BinaryReader(stream));
        for (stream.Position = 0; stream.Position < length;)
        {
            yield return new RejectedRow(
                reader.ReadString(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadString(), reader.ReadString(), reader.ReadString())
            { Stage = reader.ReadInt32() is not NoStage and var stage ? stage : null };
        }
    }

    public void Dispose() => _writer?.Dispose();
}
