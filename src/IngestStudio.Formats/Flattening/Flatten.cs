using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Flattening;

/// <summary>A dataset with its struct fields lifted into columns and its arrays exploded into rows.</summary>
internal sealed class Flatten : Dataset
{
    /// <summary>As the list of arrays to explode: none, only lift struct fields.</summary>
    public const string NoLists = "-";

    private readonly Dataset _source;
    private readonly ReadOptions _options;
    private readonly FlatLayout _layout;

    private Flatten(Dataset source, ReadOptions options) =>
        (_source, _options, _layout) = (source, options, new FlatLayout(source, options.Flatten!));

    internal override string Name => _source.Name;

    internal override string Format => _source.Format;

    internal override string? Compression => _source.Compression;

    internal override Schema Schema => _layout.Schema;

    internal override long Bytes => _source.Bytes;

    internal override IReadOnlyList<Finding> Findings => _source.Findings;

    internal override Setting<string>? RowTag => _source.RowTag;

    public Dataset Source => _source;

    /// <summary>The paths of the lists that are exploded.</summary>
    public IEnumerable<string> Exploded => _layout.Lists.Select(list => list.Path).Distinct();

    /// <summary>The source itself, unless the options ask for flattening.</summary>
    public static Dataset Of(Dataset source, ReadOptions options) =>
        options.Flatten is null || (source.Settings is not null && !source.Schema.Any(column => column.Type.IsNested))
            ? source
            : new Flatten(source, options);

    /// <summary>The paths of all lists that could be exploded.</summary>
    public static IEnumerable<string> Lists(Schema schema) => schema.SelectMany(column => Lists(column.Type, column.Name)).Distinct();

    internal override int FileCount => _source.FileCount;

    internal override bool IsSequential => _source.IsSequential;

    internal override Dataset PartOf(Slice slice) => _source.PartOf(slice);

    internal override IEnumerable<Slice> Plan(long sliceBytes) => _source.Plan(sliceBytes);

    internal override SliceReader Read(Slice slice, ReadContext context) =>
        new FlatReader(_source, _layout, _options.KeepEmpty == true, slice, context);

    internal override (Slice Slice, long LinesBefore)? SliceAt(Finding finding) => _source.SliceAt(finding);

    internal override Dataset Settle(ScanOptions scan) => new Flatten(_source.Settle(scan), _options);

    /// <summary>Hands each flat column's type to the nested place that it comes from.</summary>
    internal override Dataset ReadAs(Schema types, bool declared)
    {
        var wanted = _layout.Columns.Select((column, i) => (Route: string.Join('/', column.Route), Match: types.IndexOf(Schema[i].Name)))
            .Where(column => column.Match >= 0).ToDictionary(column => column.Route, column => types[column.Match].Type);
        return new Flatten(_source.ReadAs(new Schema(Retype(_source.Schema, "")), declared), _options);

        IEnumerable<Column> Retype(Schema columns, string above) =>
            from column in columns.Index()
            let type = wanted.GetValueOrDefault($"{above}{column.Index}") ?? RetypeNested(column.Item.Type, $"{above}{column.Index}/")
            where type is not null
            select new Column(column.Item.Name, type);

        DataType? RetypeNested(DataType type, string route) => type.Kind switch
        {
            TypeKind.Struct => DataType.Struct(new Schema(Retype(type.Children, route))),
            TypeKind.Array when Retype(type.Children, route).FirstOrDefault() is { } item => DataType.Array(item.Type),
            _ => null,
        };
    }

    private static IEnumerable<string> Lists(DataType type, string path) =>
        (type.Kind is TypeKind.Array or TypeKind.Map ? [path] : Enumerable.Empty<string>())
        .Concat(type.Children.SelectMany(child => Lists(child.Type, type.Kind == TypeKind.Array ? path : $"{path}.{child.Name}")));
}
