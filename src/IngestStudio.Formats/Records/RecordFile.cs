using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Records;

/// <summary>A JSON or XML file, with the schema that its records so far have together.</summary>
internal sealed class RecordFile : Dataset
{
    private readonly State _state;
    private readonly RecordBinding.Struct _binding;
    private readonly bool _isInDoubt;

    private RecordFile(State state)
    {
        _state = state;
        if (state.Shape.HasTooManyFields)
            throw ReadException.Unreadable(Name, $"Its records have more than the limit of {Dialect.MaxColumns:N0} different keys.");
        var binder = new RecordBinder(Name, state.Recipe, declares: state.Declared is not null);
        _binding = binder.BindFields(state.Shape, state.Declared ?? state.Widened);
        _isInDoubt = binder.IsInDoubt;
        Findings = [.. state.Source.Findings, .. binder.Findings];
    }

    internal override string Name => _state.Source.Name;

    internal override string Format => _state.Source.Format;

    internal override string? Compression => (_state.Source as RecordText)?.Content.Compression;

    internal override Schema Schema => _binding.Type.Children;

    internal override long Bytes => _state.Source.StoredBytes;

    internal override IReadOnlyList<Finding> Findings { get; }

    internal override Setting<string>? RowTag => _state.Source.RowTag;

    public RecordShape Shape => _state.Shape;

    public static RecordFile Open(RecordSource source, OpenContext context)
    {
        var shape = RecordShape.ForRoot();
        var sample = new ReadContext(_ => { }, context.Cancellation) { ByteBudget = context.SampleBytes, ChunkBytes = 32 << 10 };
        var hasSeenAll = Sample(source, sample, shape, int.MaxValue);

        // A first record that is longer than the sample is read whole, or there would be no columns.
        if (!hasSeenAll && shape.Fields.Count == 0)
            Sample(source, sample with { ByteBudget = null }, shape, 1);
        var declared = context.Options.Schema is { } text ? SchemaText.Parse(text) : null;
        if (source.MayLackFields && declared is not null)
            shape.Expect(declared);
        var file = new RecordFile(new State(source, shape, context.Options.Recipe ?? Recipe.Empty)
        {
            HasSeenAllRows = hasSeenAll,
            Declared = declared,
        });
        if (file._state.HasSeenAllRows && file.Schema.Count > 0 && declared?.Where(column => file.Schema.IndexOf(column.Name) < 0)
            .ToList() is [_, ..] missing)
        {
            throw ReadException.Unreadable(file.Name,
                $"The schema declares {SchemaDifference.List(missing)}, but the records have {SchemaDifference.List(file.Schema)}.");
        }

        return file;
    }

    /// <summary>Gives the files of one format the shape that they have together.</summary>
    public static List<Dataset> Harmonize(List<Dataset> files)
    {
        var shapes = new Dictionary<string, RecordShape>();
        foreach (var file in files.OfType<RecordFile>())
            (shapes.TryGetValue(file.Format, out var shape) ? shape : shapes[file.Format] = RecordShape.ForRoot()).Include(file.Shape);
        return files.ConvertAll(file => file is RecordFile own ? new RecordFile(own._state with { Shape = shapes[file.Format] }) : file);
    }

    internal override IEnumerable<Slice> Plan(long sliceBytes) => _state.Source.Plan(sliceBytes);

    internal override SliceReader Read(Slice slice, ReadContext context)
    {
        if (context is { ByteBudget: null, Replacement: null } && _isInDoubt && !_state.HasSeenAllRows)
            throw new OutgrownException($"{Name} has values that can be read in two ways.");
        var source = context.Replacement is { } text && _state.Source is RecordText file ? file.Over(text) : _state.Source;
        return new RecordSliceReader(source, _binding, slice, context);
    }

    internal override (Slice Slice, long LinesBefore)? SliceAt(Finding finding) =>
        _state.Source.SliceAt(finding) is { } slice ? (slice, finding.Line - 1) : null;

    internal override Dataset ReadAs(Schema types, bool declared) => new RecordFile(declared
        ? _state with { Declared = new Schema((_state.Declared ?? Schema.Empty).Concat(types).DistinctBy(column => column.Name)) }
        : _state with { Widened = types });

    internal override Dataset Settle(ScanOptions scan)
    {
        if (_state.HasSeenAllRows)
        {
            scan.Meter.Add(Bytes, 0, 0);
            return new RecordFile(_state with { Widened = null });
        }

        // What the sample showed may hold other files' fields, whose order must stay.
        var total = RecordShape.ForRoot();
        total.Include(Shape);
        SurveyScan.Run(this, RecordShape.ForRoot, (slice, context, shape) =>
            new Survey(_state.Source.Open(slice, context), shape), total.Include, scan);
        return new RecordFile(_state with { Shape = total, HasSeenAllRows = true, Widened = null });
    }

    /// <summary>True if the file ended.</summary>
    private static bool Sample(RecordSource source, ReadContext context, RecordShape shape, int mostRecords)
    {
        using var records = source.Open(source.Plan(long.MaxValue).Single(), context);
        for (var count = 0; count < mostRecords && records.Next(); count++)
            shape.Observe(records.Tape, 0);
        return records.End is { Reason: not StopReason.BudgetSpent };
    }

    private sealed record State(RecordSource Source, RecordShape Shape, Recipe Recipe)
    {
        public bool HasSeenAllRows { get; init; }

        public Schema? Declared { get; init; }

        /// <summary>Types that the other files of a folder need.</summary>
        public Schema? Widened { get; init; }
    }

    private sealed class Survey(RecordReader records, RecordShape shape) : SurveyReader
    {
        public override long BytesRead => records.BytesRead;

        public override SliceEnd? End => records.End;

        public override void Dispose() => records.Dispose();

        protected override bool ObserveNext()
        {
            if (!records.Next())
                return false;
            shape.Observe(records.Tape, 0);
            return true;
        }
    }
}
