using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;

namespace IngestStudio.Formats.Records;

/// <summary>How the records of one JSON or XML file, or of some events, are found.</summary>
internal abstract record RecordSource
{
    public abstract string Format { get; }

    public abstract string Name { get; }

    public abstract long StoredBytes { get; }

    /// <summary>Whether these are only some of the records, so that a declared column need not be in any of them.</summary>
    public virtual bool MayLackFields => false;

    public Setting<string>? RowTag { get; init; }

    public IReadOnlyList<Finding> Findings { get; init; } = [];

    public virtual IEnumerable<Slice> Plan(long sliceBytes) => [new Slice(0, 0, long.MaxValue, StoredBytes)];

    /// <summary>A slice that starts at a finding, if the format can start there.</summary>
    public virtual Slice? SliceAt(Finding finding) => null;

    public abstract RecordReader Open(Slice slice, ReadContext context);
}

internal abstract record RecordText(FileContent Content, TextEncoding Encoding) : RecordSource
{
    public override string Name => Content.Name;

    public override long StoredBytes => Content.StoredBytes;

    /// <summary>The same kind of records, in UTF-8 text that starts with one.</summary>
    public virtual RecordSource Over(byte[] text) => this with
    {
        Content = new MemoryContent(Content.File, text),
        Encoding = new TextEncoding(TextEncoding.Utf8),
    };
}
