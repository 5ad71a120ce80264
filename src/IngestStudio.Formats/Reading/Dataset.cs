using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Reading;

/// <summary>Anything with rows: a file, a folder, a table. Previews, charts and loads all read through it. Immutable.</summary>
public abstract class Dataset
{
    private protected Dataset()
    {
    }

    /// <summary>The path, as messages show it.</summary>
    internal abstract string Name { get; }

    /// <summary><c>csv</c>, <c>parquet</c>, <c>delta</c> and so on.</summary>
    internal abstract string Format { get; }

    /// <summary>For text formats this is inferred from the first rows, and a whole read may widen it.</summary>
    internal abstract Schema Schema { get; }

    /// <summary>The stored size, which progress is measured against.</summary>
    internal abstract long Bytes { get; }

    /// <summary>The number of rows, where it is known without reading them.</summary>
    internal virtual long? RowCount => null;

    /// <summary>What opening found out. Findings about single rows come from reading.</summary>
    internal virtual IReadOnlyList<Finding> Findings => [];

    /// <summary>The dialect, for delimited text.</summary>
    internal virtual TextSettings? Settings => null;

    /// <summary><c>gzip</c>, <c>zstd</c> or <c>zip</c>, for a text format within one of these.</summary>
    internal virtual string? Compression => null;

    /// <summary>For a workbook: the sheet that is read, with the others as runners-up.</summary>
    internal virtual Setting<string>? Sheet => null;

    /// <summary>For XML, the element that makes a row. For JSON, the array whose items do; empty if the document is the row.</summary>
    internal virtual Setting<string>? RowTag => null;

    /// <summary>One more than the highest <see cref="Slice.File"/>, for a dataset that may lie within a folder.</summary>
    internal virtual int FileCount => 1;

    /// <summary>Whether its files must be read whole, one after another.</summary>
    internal virtual bool IsSequential => false;

    /// <summary>The file that a slice lies in.</summary>
    internal virtual Dataset PartOf(Slice slice) => this;

    /// <summary>Makes a finding name its row's place in the dataset's own terms, where those are not lines.</summary>
    internal virtual Finding Locate(Finding finding) => finding;

    /// <summary>
    /// Cuts the data, in order, into pieces of about this many stored bytes. <see cref="long.MaxValue"/> gives one per file.
    /// </summary>
    internal abstract IEnumerable<Slice> Plan(long sliceBytes);

    internal abstract SliceReader Read(Slice slice, ReadContext context);

    /// <summary>A way to read only the columns at these positions, each at most once; null if that would save nothing.</summary>
    internal virtual Func<Slice, ReadContext, SliceReader>? Projecting(IReadOnlyList<int> columns) => null;

    /// <summary>
    /// A slice that starts at, or a few rows before, one of this dataset's findings; null if the format cannot start there.
    /// </summary>
    internal virtual (Slice Slice, long LinesBefore)? SliceAt(Finding finding) => null;

    /// <summary>Reads everything and returns a dataset that no row can outgrow.</summary>
    internal virtual Dataset Settle(ScanOptions scan) => this;

    /// <summary>
    /// Text formats can parse a column straight into another type, which keeps its text where a cast would not. Others return themselves.
    /// </summary>
    /// <param name="types">By column name.</param>
    /// <param name="declared">Whether a value that does not fit is rejected, rather than outgrowing the type.</param>
    internal virtual Dataset ReadAs(Schema types, bool declared) => this;
}
