using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Folders;

/// <summary>The files of a folder or glob as one table. Columns are matched by name; <c>key=value</c> folders add more.</summary>
internal sealed class FolderDataset : Dataset
{
    private const int MostFindings = 200;

    private readonly IReadOnlyList<Dataset> _opened;
    private readonly List<Dataset> _files;
    private readonly int[] _firstIndexes;
    private readonly PartitionFolders _partitions;
    private readonly IReadOnlyList<Finding> _listingFindings;

    public FolderDataset(string name, IReadOnlyList<Dataset> files, PartitionFolders partitions, IReadOnlyList<Finding> listingFindings)
    {
        (Name, _opened, _partitions, _listingFindings) = (name, files, partitions, listingFindings);
        var harmonized = Harmonize(files);

        // A file that only says "No data found" has a header and no rows, but brings no column.
        var filled = harmonized.Where((_, i) => files[i] is not DelimitedFile { HasNoValues: true, Schema.Count: 1 }).ToList();
        var stored = TypeUnion.Of((filled.Count > 0 ? filled : harmonized).Select(file => file.Schema));
        _files = harmonized.ConvertAll(file => file.Schema.SequenceEqual(stored) ? file : file.ReadAs(stored, declared: false));

        // An archive among the files has several of its own.
        var count = 0;
        _firstIndexes = [.. _files.Select(file => (count += file.FileCount) - file.FileCount)];
        FileCount = count;
        Schema = new Schema(stored.Concat(partitions.Values.Schema.Where(column => stored.IndexOf(column.Name) < 0)));
        var own = _files.SelectMany(file => file.Findings)
            .DistinctBy(finding => finding.Column is null ? (object)finding : (finding.Kind, finding.Column));
        Findings = [.. own.Concat(Drift([.. harmonized.Select((file, i) => file is RecordFile ? files[i] : file)])).Concat(listingFindings)
            .OrderByDescending(finding => finding.Effect == FindingEffect.Fatal).Take(MostFindings)];
    }

    internal override string Name { get; }

    internal override string Format => _files.CountBy(file => file.Format).MaxBy(group => group.Value).Key;

    internal override Schema Schema { get; }

    internal override long Bytes => _files.Sum(file => file.Bytes);

    internal override long? RowCount => _files.TrueForAll(file => file.RowCount is not null) ? _files.Sum(file => file.RowCount) : null;

    internal override IReadOnlyList<Finding> Findings { get; }

    internal override TextSettings? Settings => _files[0].Settings;

    internal override string? Compression => _files[0].Compression;

    internal override Setting<string>? Sheet => _files[0].Sheet;

    internal override Setting<string>? RowTag => _files[0].RowTag;

    /// <summary>Each file, in order, with the columns that it has on its own.</summary>
    public IReadOnlyList<Dataset> Members => TextFileGroup.Harmonize(_opened);

    internal override int FileCount { get; }

    internal override IEnumerable<Slice> Plan(long sliceBytes) =>
        _files.SelectMany((file, index) => file.Plan(sliceBytes).Select(slice => slice with { File = _firstIndexes[index] + slice.File }));

    internal override SliceReader Read(Slice slice, ReadContext context) => Read(slice, context, [.. Enumerable.Range(0, Schema.Count)]);

    internal override Func<Slice, ReadContext, SliceReader> Projecting(IReadOnlyList<int> columns) =>
        (slice, context) => Read(slice, context, columns);

    internal override (Slice Slice, long LinesBefore)? SliceAt(Finding finding) =>
        _files.FindIndex(file => file.Name == finding.File || finding.File.StartsWith(file.Name + "/", StringComparison.Ordinal))
            is >= 0 and var index && _files[index].SliceAt(finding) is var (slice, linesBefore)
            ? (slice with { File = _firstIndexes[index] + slice.File }, linesBefore)
            : null;

    internal override Dataset PartOf(Slice slice) =>
        _files[IndexOf(slice)].PartOf(slice with { File = slice.File - _firstIndexes[IndexOf(slice)] });

    internal override Dataset Settle(ScanOptions scan) =>
        new FolderDataset(Name, [.. _opened.Select(file => file.Settle(scan))], _partitions, _listingFindings);

    internal override Dataset ReadAs(Schema types, bool declared) => new FolderDataset(
        Name, [.. Harmonize(_opened).Select(file => file.ReadAs(types, declared))], declared ? _partitions.As(types) : _partitions,
        _listingFindings);

    private SliceReader Read(Slice slice, ReadContext context, IReadOnlyList<int> columns)
    {
        var index = IndexOf(slice);
        var (file, wanted) = (_files[index], new Schema(columns.Select(i => Schema[i])));
        var matches = TypeUnion.Match(file.Schema, Schema);
        var sources = columns.Select(i => matches[i]).ToArray();
        var stored = sources.Where(source => source >= 0).ToList();
        var projected = file.Projecting(stored);
        var reader = (projected ?? file.Read)(slice with { File = slice.File - _firstIndexes[index] }, context);
        if (file.Schema.Equals(wanted))
            return reader;
        var constants = Enumerable.Range(0, wanted.Count).Where(i => sources[i] < 0)
            .Select(i => (Column: i, Key: _partitions.Values.Schema.IndexOf(wanted[i].Name)))
            .Where(pair => pair.Key >= 0
                && TypeUnion.Of(_partitions.Values.Schema[pair.Key].Type, wanted[pair.Column].Type) == wanted[pair.Column].Type)
            .ToDictionary(pair => pair.Column, pair => _partitions.ValueOf(index, pair.Key));
        return new MappedSliceReader(
            reader, new BatchProjector(wanted, projected is null
                ? sources
                : [.. sources.Select(source => stored.IndexOf(source))], constants).Project);
    }

    private int IndexOf(Slice slice) => Array.BinarySearch(_firstIndexes, slice.File) is var found && found >= 0 ? found : ~found - 1;

    private static List<Dataset> Harmonize(IReadOnlyList<Dataset> files) => RecordFile.Harmonize(TextFileGroup.Harmonize(files));

    /// <summary>Compares each file with the schema that most files have.</summary>
    private static IEnumerable<Finding> Drift(List<Dataset> files)
    {
        var usual = files.CountBy(file => file.Schema).MaxBy(group => group.Value).Key;
        return from file in files
               let differences = SchemaDifference.Names(file.Schema, usual).Concat(SchemaDifference.Types(file.Schema, usual)).ToList()
               where differences.Count > 0 && file.Schema.Count > 0
               select new Finding(FindingKind.ColumnDrift, FindingEffect.Noted, file.Name,
                   $"Unlike the other files, this one {string.Join("; ", differences)}.");
    }
}
