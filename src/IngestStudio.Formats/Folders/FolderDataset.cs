using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Folders;

/// <summary>The files of a folder or glob as one table. Columns are matched by name; <c>key=value</c> folders add more.</summary>
internal sealed class FolderDataset : Dataset
{
    private const int MostFindings = 200;

    private readonly IReadOnlyList<Dataset> _opened;
    private readonly List<Dataset> _files;
    private readonly PartitionFolders _partitions;
    private readonly IReadOnlyList<Finding> _listingFindings;

    public FolderDataset(string name, IReadOnlyList<Dataset> files, PartitionFolders partitions, IReadOnlyList<Finding> listingFindings)
    {
        (Name, _opened, _partitions, _listingFindings) = (name, files, partitions, listingFindings);
        var harmonized = TextFileGroup.Harmonize(files);
        var stored = TypeUnion.Of(harmonized.Select(file => file.Schema));
        _files = harmonized.ConvertAll(file => file.Schema.SequenceEqual(stored) ? file : file.ReadAs(stored, declared: false));
        Schema = new Schema(stored.Concat(partitions.Values.Schema.Where(column => stored.IndexOf(column.Name) < 0)));
        var own = _files.SelectMany(file => file.Findings).DistinctBy(finding => finding.Column is null ? (object)finding : (finding.Kind, finding.Column));
        Findings = [.. own.Concat(Drift(harmonized)).Concat(listingFindings).OrderByDescending(finding => finding.Effect == FindingEffect.Fatal).Take(MostFindings)];
    }

    public override string Name { get; }

    public override string Format => _files.CountBy(file => file.Format).MaxBy(group => group.Value).Key;

    public override Schema Schema { get; }

    public override long Bytes => _files.Sum(file => file.Bytes);

    public override long? RowCount => _files.TrueForAll(file => file.RowCount is not null) ? _files.Sum(file => file.RowCount) : null;

    public override IReadOnlyList<Finding> Findings { get; }

    public override TextSettings? Settings => _files[0].Settings;

    internal override IEnumerable<Slice> Plan(long sliceBytes) =>
        _files.SelectMany((file, index) => file.Plan(sliceBytes).Select(slice => slice with { File = index }));

    internal override SliceReader Read(Slice slice, ReadContext context)
    {
        var file = _files[slice.File];
        var reader = file.Read(slice with { File = 0 }, context);
        if (file.Schema.Equals(Schema))
            return reader;
        var sources = TypeUnion.Match(file.Schema, Schema);
        var constants = Enumerable.Range(0, Schema.Count).Where(i => sources[i] < 0)
            .Select(i => (Column: i, Key: _partitions.Values.Schema.IndexOf(Schema[i].Name)))
            .Where(pair => pair.Key >= 0 && TypeUnion.Of(_partitions.Values.Schema[pair.Key].Type, Schema[pair.Column].Type) == Schema[pair.Column].Type)
            .ToDictionary(pair => pair.Column, pair => _partitions.ValueOf(slice.File, pair.Key));
        return new MappedSliceReader(reader, new BatchProjector(Schema, sources, constants).Project);
    }

    internal override (Slice Slice, long LinesBefore)? SliceAt(Finding finding) =>
        _files.FindIndex(file => file.Name == finding.File) is >= 0 and var index && _files[index].SliceAt(finding) is var (slice, linesBefore)
            ? (slice with { File = index }, linesBefore)
            : null;

    internal override Dataset Settle(ScanOptions scan) => new FolderDataset(Name, [.. _opened.Select(file => file.Settle(scan))], _partitions, _listingFindings);

    internal override Dataset ReadAs(Schema types, bool declared) =>
        new FolderDataset(Name, [.. TextFileGroup.Harmonize(_opened).Select(file => file.ReadAs(types, declared))], _partitions, _listingFindings);

    /// <summary>Compares each file with the schema that most files have.</summary>
    private static IEnumerable<Finding> Drift(List<Dataset> files)
    {
        var usual = files.CountBy(file => file.Schema).MaxBy(group => group.Value).Key;
        return from file in files
               let differences = SchemaDifference.Names(file.Schema, usual).Concat(SchemaDifference.Types(file.Schema, usual)).ToList()
               where differences.Count > 0 && file.Schema.Count > 0
               select new Finding(FindingKind.ColumnDrift, FindingEffect.Noted, file.Name, $"Unlike the other files, this one {string.Join("; ", differences)}.");
    }
}
