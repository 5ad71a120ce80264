using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Excel;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited;

/// <summary>A file of delimited text, with the types that its rows so far allow.</summary>
internal sealed class DelimitedFile : Dataset
{
    private readonly State _state;
    private readonly Finding[] _findings;

    private DelimitedFile(State state)
    {
        _state = state;
        var (plan, profiles) = (state.Text.Plan, state.Profiles);

        // Between commas, or in a sheet whose numbers we wrote ourselves, one column's decimal comma says nothing about a point in another.
        var decimalComma = TypeInference.UsesDecimalComma(profiles) is var style && style == true && plan.Dialect.Delimiter == ","
            ? null
            : style;
        if (Sheet is not null)
        {
            profiles = [.. profiles.Select(profile =>
                profile.HasLonePoint && (profile.Possible & Readings.Point) == 0 ? profile.Without(Readings.Comma) : profile)];
        }

        ColumnReadings =
            [.. plan.Names.Select((name, i) => ColumnTyping.Decide(name, profiles[i], state.Declared[i], decimalComma, plan.Recipe))
            .Select((reading, i) => state.Widened?[i] is { } wider && wider != reading.Type
                ? reading with { Type = wider, Doubt = Doubt.None }
                : reading)];
        Schema = new Schema(plan.Names.Select(
            (name, i) => new Column(state.Declared[i]?.Name ?? name, ColumnReadings[i].Type, ColumnReadings[i].IsNullable)));
        var remarks = plan.Names.Select((name, i) => TypeInference.Explain(Name, name, profiles[i], ColumnReadings[i], decimalComma)
            ?? (style == true ? TypeInference.ExplainLonePoint(Name, name, profiles[i], ColumnReadings[i]) : null));
        _findings = [.. state.Text.Findings, .. remarks.OfType<Finding>(), .. (plan.Content as SheetContent)?.Findings ?? []];
        if (Sheet is { IsChosen: false, RunnersUp: [_, ..] others })
        {
            var message = $"Only the sheet {CellText.Quote(Sheet.Value)} is read; the others are {string.Join(", ", others)}.";
            _findings = [.. _findings, new Finding(FindingKind.OutsideRows, FindingEffect.Noted, Name, message)];
        }
    }

    internal override string Name => TextPlan.Content.Name;

    internal override string Format => Sheet is null ? "csv" : "xlsx";

    internal override string? Compression => TextPlan.Content.Compression;

    internal override Setting<string>? Sheet => (TextPlan.Content as SheetContent)?.Sheet;

    internal override Schema Schema { get; }

    internal override long Bytes => TextPlan.Content.StoredBytes;

    internal override IReadOnlyList<Finding> Findings => _findings;

    internal override TextSettings Settings => _state.Text.Settings;

    public DelimitedPlan TextPlan => _state.Text.Plan;

    public IReadOnlyList<ValueProfile> Profiles => _state.Profiles;

    public IReadOnlyList<ColumnReading> ColumnReadings { get; }

    public bool HasNoValues => _state.HasSeenAllRows && _state.Profiles.All(profile => profile is { HasValues: false, NullMarker: null });

    public Finding? Fatal => _state.Text.Findings.FirstOrDefault(finding => finding.Effect == FindingEffect.Fatal);

    /// <param name="encoding">Null to detect it.</param>
    public static DelimitedFile Open(FileContent content, OpenContext context, TextEncoding? encoding = null)
    {
        var sample = TextSample.Read(content, context.Options, context.SampleBytes, encoding);
        var text = DelimitedDetector.Detect(content, sample, context.Options, () => context.Neighbours(content.File));
        var (plan, layout) = (text.Plan, text.Plan.Layout);
        var profiles = ColumnTyping.NewProfiles(layout.Width);

        // The sample has shown its encoding, so nothing in it can outgrow that.
        var samplePlan = plan with { Encoding = plan.Encoding with { Certainty = Certainty.Known } };
        var cursor = sample.OpenCursor(
            plan.Dialect, layout.Width + layout.TrailingFields, Math.Max(sample.Offset, layout.DataOffset), layout.DataLine);
        using var rows = new RowReader(samplePlan, cursor, _ => context.Cancellation.ThrowIfCancellationRequested());
        while (layout.Width > 0 && rows.Next())
            ColumnTyping.Observe(rows, profiles);
        var declared = context.Options.Schema is { } schema ? ColumnTyping.Bind(SchemaText.Parse(schema), plan) : new Column?[layout.Width];
        return new DelimitedFile(
            new State(text, context, profiles, declared) { HasSeenAllRows = sample.IsWholeFile || rows.HasTableEnded });
    }

    /// <summary>For a file without a header among files that have one.</summary>
    public DelimitedFile WithNames(IReadOnlyList<string> names)
    {
        var plan = TextPlan with { Names = names };
        var declared = _state.Context.Options.Schema is { } schema ? ColumnTyping.Bind(SchemaText.Parse(schema), plan) : _state.Declared;
        return new DelimitedFile(_state with { Text = _state.Text with { Plan = plan }, Declared = declared });
    }

    public DelimitedFile WithProfiles(IEnumerable<ValueProfile> profiles) => new(_state with { Profiles = [.. profiles] });

    /// <summary>The rows as text, for callers that need no types.</summary>
    public RowReader OpenRows(Slice slice, ReadContext context, Func<bool>? shouldStop = null) =>
        Fatal is { } fatal ? throw new ReadException(fatal) : TextPlan.OpenRows(slice, context, shouldStop);

    internal override IEnumerable<Slice> Plan(long sliceBytes) => TextPlan.Dialect.RowWidth is not null || Fatal is not null
        ? [new Slice(0, 0, long.MaxValue, Bytes)]
        : LineSlicer.Plan(TextPlan.Content, TextPlan.Encoding, TextPlan.Dialect.RowTerminator
            ?? (Settings.RowTerminator.Value == "\r" ? "\r" : "\n"), sliceBytes);

    internal override SliceReader Read(Slice slice, ReadContext context)
    {
        if (context.Replacement is { } text)
        {
            var plan = TextPlan with
            {
                Content = new MemoryContent(TextPlan.Content.File, text),
                Encoding = new TextEncoding(TextEncoding.Utf8),
                Layout = TextPlan.Layout with { DataOffset = 0, Leading = [] },
            };
            return new DelimitedSliceReader(new DelimitedFile(_state with { Text = _state.Text with { Plan = plan } }), slice, context);
        }

        // A later row may tell day from month, and the column must not be text just because it came late.
        if (context.ByteBudget is null && !_state.HasSeenAllRows && Fatal is null
            && ColumnReadings.Any(reading => reading.Doubt is Doubt.DateOrder or Doubt.NumberStyle))
        {
            throw new OutgrownException($"{Name} has values that can be read in two ways.");
        }

        return new DelimitedSliceReader(this, slice, context);
    }

    internal override (Slice Slice, long LinesBefore)? SliceAt(Finding finding)
    {
        var (offset, line) = finding.ByteOffset <= TextPlan.Layout.DataOffset
            ? (0, 1)
            : TextPlan.RowsAbove(finding.ByteOffset, finding.Line);
        return (new Slice(0, offset, long.MaxValue, Bytes), line - 1);
    }

    internal override Dataset ReadAs(Schema types, bool declared)
    {
        var wanted = TypeUnion.Match(types, Schema)
            .Select((match, i) => match < 0 || types[match].Type.IsNested ? null : types[match] with { Name = Schema[i].Name });
        if (declared)
        {
            return new DelimitedFile(
                _state with { Declared = [.. _state.Declared.Zip(wanted, (own, other) => own ?? other)], Widened = null });
        }

        var widened = wanted.Zip(ColumnReadings, (column, reading) => reading.Doubt == Doubt.NoValues ? null : column?.Type);
        return new DelimitedFile(_state with { Widened = [.. widened] });
    }

    internal override DelimitedFile Settle(ScanOptions scan)
    {
        if (_state.HasSeenAllRows || Fatal is not null)
        {
            scan.Meter.Add(Bytes, 0, 0);
            return new DelimitedFile(_state with { Widened = null });
        }

        try
        {
            return new DelimitedFile(_state with { Profiles = ProfileSurvey.Run(this, scan), HasSeenAllRows = true, Widened = null });
        }
        catch (OutgrownException)
        {
            var reopened = Open(TextPlan.Content, _state.Context, EncodingDetector.DetectLate(TextPlan.Content, scan.Cancellation));
            return new DelimitedFile(reopened._state with { Declared = _state.Declared }).WithNames(TextPlan.Names).Settle(scan);
        }
    }

    private sealed record State(DetectedText Text, OpenContext Context, ValueProfile[] Profiles, Column?[] Declared)
    {
        public bool HasSeenAllRows { get; init; }

        /// <summary>Types that the other files of a folder need.</summary>
        public DataType?[]? Widened { get; init; }
    }
}
