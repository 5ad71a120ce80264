using CsvHelper;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Repair;

/// <summary>The rows beyond repair, in <c>NAME.rejects.csv</c> beside the repaired file. Created only once there is one.</summary>
internal sealed class RejectsFile(LakeLocation output) : IDisposable
{
    private IPendingFile? _file;
    private CsvWriter? _csv;
    private LakeLocation? _published;

    public long Count { get; private set; }

    private string Stem =>
        output.Path.Name.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? output.Path.Name[..^4] : output.Path.Name;

    private LakeLocation Location => output.Parent.Combine(Stem + DataFiles.RejectsSuffix);

    public void Add(Finding row)
    {
        if (_csv is null)
        {
            // People open this file in a spreadsheet, and the rows in it are not to be trusted.
            _file = output.Store.Create(Location.Path);
            _csv = CsvWriter.Create(_file.Content, new CsvWriterOptions { Injection = CsvInjection.Escape }, leaveOpen: true);
            _csv.WriteRecord(["file", "line", "byte_offset", "kind", "reason", "raw_text"]);
        }

        _csv.WriteRecord([row.File, $"{row.Line}", $"{row.ByteOffset}", row.KindName, row.Message, row.RawText ?? ""]);
        Count++;
    }

    public LakeLocation? Publish()
    {
        _csv?.Dispose();
        _file?.Replace();
        return _published = _file is null ? null : Location;
    }

    public void Withdraw() => _published?.Store.Delete(_published.Path);

    public void Dispose()
    {
        _csv?.Dispose();
        _file?.Dispose();
    }
}
