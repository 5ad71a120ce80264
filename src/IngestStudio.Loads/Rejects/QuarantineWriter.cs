using System.Text.Json;
using IngestStudio.Lake;

namespace IngestStudio.Loads;

/// <summary>Creates the file only once there is a row for it.</summary>
internal sealed class QuarantineWriter(LakeLocation location) : IDisposable
{
    private IPendingFile? _file;
    private bool _isPublished;

    public void Write(RejectedRow row)
    {
        _file ??= location.Store.Create(location.Path);
        _file.Content.Write(JsonSerializer.SerializeToUtf8Bytes(row, Quarantine.Json));
        _file.Content.WriteByte((byte)'\n');
    }

    public bool Publish()
    {
        _file?.Replace();
        return _isPublished = _file is not null;
    }

    public void Withdraw()
    {
        if (_isPublished)
            location.Store.Delete(location.Path);
    }

    public void Dispose() => _file?.Dispose();
}
