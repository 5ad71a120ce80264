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
        var text = sample.Utf8;
        RefuseBinary(content, text.Span);
        var detected = DialectDetector.Detect(
            text, sample.IsWholeFile, options with { Delimiter = options.Delimiter ?? sample.HintedDelimiter });
        var (dialect, recipe, findings) = (detected.Dialect, options.Recipe ?? Recipe.Empty, new List<Finding>());
        var resplit = recipe.Steps.LastOrDefault(step => step is { Remedy: Remedy.Resplit, Row: null });
        var borrowable = new Lazy<IReadOnlyList<string>?>(neighbours);
        var lost = options.RowTerminator is null ? LostRows.Find(text, sample.IsWholeFile, dialect, borrowable) : null;
        var lostWidth = resplit?.Width ?? lost?.Width;
        dialect = dialect with { RowWidth = lostWidth, FusedKeyLength = lostWidth == lost?.Width ? lost?.FusedKeyLength ?? 0 : 0 };

        var (layout, lineEnd, isHeaderClose, remarks) = LayoutDetector.Detect(sample, dialect, lostWidth ?? detected.Width, options);
        findings.AddRange(remarks);
        if (lostWidth is { } width)
        {
            var borrowed = layout.Names is null && options.HasHeader != false && borrowable.Value?.Count == width ? borrowable.Value : null;
            layout = layout with { Names = layout.Names ?? borrowed };
            findings.Add(resplit is null
                ? Fatal(FindingKind.LostRowTerminators, $"The file has lost its row terminators: its values repeat every {width} fields on "
                    + "one line. A repair can re-split it.") with { Width = width }
                : new Finding(FindingKind.LostRowTerminators, FindingEffect.Noted, content.Name,
                    $"The file was re-split into rows of {width} fields{(borrowed is null ? "" : ", named as in the files beside it")}.")
                { Line = sample.Line, ByteOffset = sample.Offset, Remedy = Remedy.Resplit, Width = width });
        }
        else if (lost is not null)
        {
            findings.Add(Fatal(FindingKind.LostRowTerminators,
                "The file has lost its row terminators, and each row's last value is fused with the next row's first. Nothing tells where "
                    + "to cut them."));
            layout = new TableLayout(0, []);
        }
        else if (detected.Width > Dialect.MaxColumns)
        {
            findings.Add(Fatal(FindingKind.TooManyColumns,
                $"The first row has more than the limit of {Dialect.MaxColumns:N0} columns. If the file lost its line ends, re-split it at "
                    + "its true width."));
            layout = new TableLayout(0, []);
        }
        else if (layout.Width == 0 && !sample.IsWholeFile && text.Span.Trim(" \t\r\n"u8).Length > 0)
        {
            // The first row is longer than the sample.
            layout = new TableLayout(detected.Width, new string?[detected.Width])
            {
                DataOffset = sample.Offset,
                DataLine = sample.Line,
                Leading = sample.Skipped,
            };
        }

        findings.AddRange(sample.Encoding.Remarks(content.Name));
        var plan = new DelimitedPlan(content, sample.Encoding, dialect, layout, recipe);
        return new DetectedText(plan, Describe(plan, detected.Close, lineEnd, isHeaderClose, options), findings);

        Finding Fatal(FindingKind kind, string message) => new(kind, FindingEffect.Fatal, content.Name, message)
        {
            Line = sample.Line,
            ByteOffset = sample.Offset,
            RawText = Encoding.UTF8.GetString(text.Span[..Math.Min(text.Length, RawTextShown)]),
        };
    }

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
