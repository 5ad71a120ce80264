using System.Text;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Text;

namespace IngestStudio.Formats.Delimited.Detection;

/// <param name="Findings">A fatal one means that no row can be read.</param>
internal sealed record DetectedText(DelimitedPlan Plan, TextSettings Settings, IReadOnlyList<Finding> Findings);

/// <summary>Runs the phases of detection on a sample: dialect, lost row terminators, layout.</summary>
internal static class DelimitedDetector
{
    private const int RawTextShown = 4000;

    /// <param name="neighbours">The names in the header of the files around this one.</param>
    public static DetectedText Detect(FileContent content, TextSample sample, ReadOptions options, Func<IReadOnlyList<string>?> neighbours)
    {
        var (text, recipe, borrowable) = (sample.Utf8, options.Recipe ?? Recipe.Empty, new Lazy<IReadOnlyList<string>?>(neighbours));
        RefuseBinary(content, text.Span);
        var hinted = options with { Delimiter = options.Delimiter ?? sample.HintedDelimiter };
        var detected = DialectDetector.Detect(text, sample.IsWholeFile, hinted);

        // The suggested repairs add a re-split without a width, which must not undo one that was given.
        var resplits = recipe.Steps.Where(step => step is { Remedy: Remedy.Resplit, Row: null }).ToList();
        var resplit = resplits.FindLast(step => step.Width is not null) ?? resplits.FirstOrDefault();
        var lost = options.RowTerminator is null ? LostRows.Find(text, sample.IsWholeFile, detected.Dialect, borrowable) : null;
        lost = resplit?.Width is { } chosen && chosen != lost?.Width ? new LostRows(chosen) : lost;
        var dialect = detected.Dialect with { RowWidth = lost?.Width, FusedKeyLength = lost?.FusedKeyLength ?? 0 };

        var found = LayoutDetector.Detect(sample, dialect, lost?.Width ?? detected.Width, options);
        var (layout, remark) = lost is null
            ? WithinLimits(sample, found.Layout, detected.Width)
            : WithLostRows(sample, found.Layout, lost, isResplit: resplit is not null, options.HasHeader == false
                ? null
                : borrowable.Value);
        var plan = new DelimitedPlan(content, sample.Encoding, dialect, layout, recipe);
        var findings = found.Findings.Append(remark).OfType<Finding>().Concat(sample.Encoding.Remarks(content.Name));
        return new DetectedText(plan, Describe(plan, detected.Close, found.LineEnd, found.IsHeaderClose, options), [.. findings]);
    }

    private static (TableLayout Layout, Finding? Remark) WithinLimits(TextSample sample, TableLayout layout, int width)
    {
        if (width > Dialect.MaxColumns)
        {
            var message = $"The first row has more than the limit of {Dialect.MaxColumns:N0} columns. "
                + "If the file lost its line ends, re-split it at its true width.";
            return (new TableLayout(0, []), AtStart(sample, FindingKind.TooManyColumns, FindingEffect.Fatal, message));
        }

        var firstRowOutrunsSample = layout.Width == 0 && !sample.IsWholeFile && sample.Utf8.Span.Trim(" \t\r\n"u8).Length > 0;
        var unseen = new TableLayout(width, new string?[width])
        {
            DataOffset = sample.Offset,
            DataLine = sample.Line,
            Leading = sample.Skipped,
        };
        return (firstRowOutrunsSample ? unseen : layout, null);
    }

    private static (TableLayout Layout, Finding? Remark) WithLostRows(
        TextSample sample, TableLayout layout, LostRows lost, bool isResplit, IReadOnlyList<string>? neighbours)
    {
        const string Lost = "The file has lost its row terminators";
        if (lost.Width is not { } width)
        {
            const string Fused = $"{Lost}, and each row's last value is fused with the next row's first. Nothing tells where to cut them.";
            return (new TableLayout(0, []), AtStart(sample, FindingKind.LostRowTerminators, FindingEffect.Fatal, Fused));
        }

        var borrowed = layout.Names is null && neighbours?.Count == width ? neighbours : null;
        var message = isResplit
            ? $"The file was re-split into rows of {width} fields{(borrowed is null ? "" : ", named as in the files beside it")}."
            : $"{Lost}: its values repeat every {width} fields on one line. A repair can re-split it.";
        var remark = AtStart(sample, FindingKind.LostRowTerminators, isResplit ? FindingEffect.Noted : FindingEffect.Fatal, message);
        return (layout with { Names = layout.Names ?? borrowed },
            remark with { Width = width, Remedy = isResplit ? Remedy.Resplit : null });
    }

    private static Finding AtStart(TextSample sample, FindingKind kind, FindingEffect effect, string message) =>
        new(kind, effect, sample.File, message)
        {
            Line = sample.Line,
            ByteOffset = sample.Offset,
            RawText = effect == FindingEffect.Fatal && sample.Utf8 is var text
            ? Encoding.UTF8.GetString(text.Span[..Math.Min(text.Length, RawTextShown)])
            : null,
        };

    private static void RefuseBinary(FileContent content, ReadOnlySpan<byte> text)
    {
        text = text[..Math.Min(text.Length, 4096)].TrimEnd((byte)0);
        Span<bool> seen = stackalloc bool[32];
        foreach (var character in text)
        {
            if (character < 32 && DialectCandidates.IsControl((char)character))
                seen[character] = true;
        }

        if (seen.Count(true) > 5)
            throw ReadException.Unreadable(content.Name, "This is not text, nor a format that can be read as a table.");
    }

    private static TextSettings Describe(
        DelimitedPlan plan, IReadOnlyList<Dialect> close, string? lineEnd, bool isHeaderClose, ReadOptions options)
    {
        var (dialect, layout) = (plan.Dialect, plan.Layout);
        var hasHeader = layout.HeaderRows.Count > 0;
        var sameDelimiter = close.Where(other => other.Delimiter == dialect.Delimiter).ToList();
        return new TextSettings(
            Of(plan.Encoding.Name, options.Encoding, plan.Encoding.RunnersUp),
            Of(dialect.Delimiter, options.Delimiter, close.Select(other => other.Delimiter)
                .Where(other => !other.Contains(dialect.Delimiter.Trim(' ')) && !dialect.Delimiter.Contains(other))),
            Of($"{dialect.Quote}", options.Quote, sameDelimiter.Select(other => $"{other.Quote}")),
            Of($"{dialect.Escape ?? dialect.Quote}", options.Escape, sameDelimiter.Where(other => other.Quote == dialect.Quote)
                .Select(other => $"{other.Escape ?? other.Quote}")),
            Of(options.RowTerminator ?? (dialect.RowWidth is null ? lineEnd : null) ?? "", options.RowTerminator, []),
            Of(hasHeader, options.HasHeader, isHeaderClose ? [!hasHeader] : []),
            Of(layout.Leading.Count, options.SkipRows, []));

        static Setting<T> Of<T>(T value, object? chosen, IEnumerable<T> others) =>
            new(value, chosen is not null) { RunnersUp = chosen is null ? [.. others.Except([value]).Take(2)] : [] };
    }
}
