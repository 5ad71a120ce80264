using System.Text;
using IngestStudio.Formats.Delimited.Scanning;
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
        var detected = DialectDetector.Detect(text, sample.IsWholeFile, options with { Delimiter = options.Delimiter ?? sample.HintedDelimiter });
        var (dialect, recipe, findings) = (detected.Dialect, options.Recipe ?? Recipe.Empty, new List<Finding>());
        var resplit = recipe.Steps.LastOrDefault(step => step is { Remedy: Remedy.Resplit, Row: null });
        var borrowable = new Lazy<IReadOnlyList<string>?>(neighbours);
        var lostWidth = resplit?.Width ?? (options.RowTerminator is null ? LostRowWidth(text, sample.IsWholeFile, dialect, borrowable) : null);
        dialect = dialect with { RowWidth = lostWidth };

        var (layout, lineEnd, isHeaderClose, remarks) = LayoutDetector.Detect(sample, dialect, lostWidth ?? detected.Width, options);
        findings.AddRange(remarks);
        if (lostWidth is { } width)
        {
            var borrowed = layout.Names is null && options.HasHeader != false && borrowable.Value?.Count == width ? borrowable.Value : null;
            layout = layout with { Names = layout.Names ?? borrowed };
            findings.Add(resplit is null
                ? Fatal(FindingKind.LostRowTerminators, $"The file has lost its row terminators: its values repeat every {width} fields on one line. Re-split it with the repair option.") with { Width = width }
                : new Finding(FindingKind.LostRowTerminators, FindingEffect.Noted, content.Name, $"The file was re-split into rows of {width} fields{(borrowed is null ? "" : ", named as in the files beside it")}.")
                { Line = sample.Line, ByteOffset = sample.Offset, Remedy = Remedy.Resplit, Width = width });
        }
        else if (detected.Width > Dialect.MaxColumns)
        {
            findings.Add(Fatal(FindingKind.TooManyColumns,
                $"The first row has more than the limit of {Dialect.MaxColumns:N0} columns. If the file lost its line ends, re-split it at its true width."));
            layout = new TableLayout(0, []);
        }
        else if (layout.Width == 0 && !sample.IsWholeFile && text.Span.Trim(" \t\r\n"u8).Length > 0)
        {
            // The first row is longer than the sample.
            layout = new TableLayout(detected.Width, new string?[detected.Width]) { DataOffset = sample.Offset, DataLine = sample.Line, Leading = sample.Skipped };
        }

        if (sample.Encoding.Certainty == Certainty.Guessed)
            findings.Add(new Finding(FindingKind.GuessedEncoding, FindingEffect.Noted, content.Name, $"The file is not UTF-8. It is read as {sample.Encoding.Name}, which fits its letters best."));
        var plan = new DelimitedPlan(content, sample.Encoding, dialect, layout, recipe);
        return new DetectedText(plan, Describe(plan, detected.Close, lineEnd, isHeaderClose, options), findings);

        Finding Fatal(FindingKind kind, string message) => new(kind, FindingEffect.Fatal, content.Name, message)
        {
            Line = sample.Line,
            ByteOffset = sample.Offset,
            RawText = Encoding.UTF8.GetString(text.Span[..Math.Min(text.Length, RawTextShown)]),
        };
    }

    /// <summary>The width of the rows in a file that is one line, or a header and one line; null if that line is just a row.</summary>
    private static int? LostRowWidth(ReadOnlyMemory<byte> text, bool isWholeFile, Dialect dialect, Lazy<IReadOnlyList<string>?> neighbours)
    {
        if (dialect.RowTerminator is not null || dialect.Delimiter.Length == 0)
            return null;
        var lines = new RecordScanner(dialect).Parse(text).Where(record => !record.IsBlank).Take(3).ToList();
        if (lines.Count is 0 or > 2 || (lines.Count == 2 && (lines[1].Width < lines[0].Width * 2 || lines[0].Width < 2)))
            return null;
        var fields = lines[^1].Texts;
        var known = lines.Count == 2 ? lines[0].Width : fields.Length >= 4 ? neighbours.Value?.Count : null;
        var period = RowPeriod.Find(isWholeFile ? fields : fields[..^1], isWholeFile);

        // Known names settle what the shapes leave open: similar columns have a shorter period, or none.
        var divides = known > 1 && fields.Length >= known * 2 && (!isWholeFile || fields.Length % known == 0 || (fields.Length % known == 1 && fields[^1] == ""));
        var holdsValues = fields.Take(200).Any(cell => CellForm.IsValue(CellForm.Of(cell)));
        return divides && (period is null ? holdsValues || lines.Count == 2 : known % period == 0) ? known : lines.Count == 1 && known != fields.Length ? period : null;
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

    private static TextSettings Describe(DelimitedPlan plan, IReadOnlyList<Dialect> close, string? lineEnd, bool isHeaderClose, ReadOptions options)
    {
        var (dialect, layout) = (plan.Dialect, plan.Layout);
        var hasHeader = layout.HeaderRows.Count > 0;
        var sameDelimiter = close.Where(other => other.Delimiter == dialect.Delimiter).ToList();
        return new TextSettings(
            Of(plan.Encoding.Name, options.Encoding, plan.Encoding.RunnersUp),
            Of(dialect.Delimiter, options.Delimiter, close.Select(other => other.Delimiter).Where(other => !other.Contains(dialect.Delimiter.Trim(' ')) && !dialect.Delimiter.Contains(other))),
            Of($"{dialect.Quote}", options.Quote, sameDelimiter.Select(other => $"{other.Quote}")),
            Of($"{dialect.Escape ?? dialect.Quote}", options.Escape, sameDelimiter.Where(other => other.Quote == dialect.Quote).Select(other => $"{other.Escape ?? other.Quote}")),
            Of(options.RowTerminator ?? (dialect.RowWidth is null ? lineEnd : null) ?? "", options.RowTerminator, []),
            Of(hasHeader, options.HasHeader, isHeaderClose ? [!hasHeader] : []),
            Of(layout.Leading.Count, options.SkipRows, []));

        static Setting<T> Of<T>(T value, object? chosen, IEnumerable<T> others) =>
            new(value, chosen is not null) { RunnersUp = chosen is null ? [.. others.Except([value]).Take(2)] : [] };
    }
}
