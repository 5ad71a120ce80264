using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Delimited.Detection;

/// <param name="LineEnd">The commonest row terminator in the sample, or null if it has none.</param>
internal sealed record DetectedLayout(TableLayout Layout, string? LineEnd, bool IsHeaderClose, IReadOnlyList<Finding> Findings);

/// <summary>Finds the table in a sample whose dialect is known: its width, what stands above it, and its names.</summary>
internal static class LayoutDetector
{
    private const int Records = 400;

    public static DetectedLayout Detect(TextSample sample, Dialect dialect, int likelyWidth, ReadOptions options)
    {
        var (records, places) = ReadRecords(sample, dialect, likelyWidth);
        var width = dialect.RowWidth ?? (dialect.Delimiter.Length == 0 ? 1 : TableWidth.OfFirstTable(records, dialect.Delimiter));
        var detector = new HeaderDetector(records, width);
        var header = detector.Detect(options.HasHeader, skipsTitles: options.SkipRows is null);
        var (headerRows, dataStart) = (records.GetRange(header.Start, header.Rows), header.Start + header.Rows);
        var body = records.Skip(dataStart).Where(record => record.HasWidth(width) && !record.IsBlank).ToList();
        var findings = new List<Finding>();

        string[]? names = null;
        var trailing = 0;
        if (header.Rows > 0)
        {
            names = HeaderNames.Of(headerRows, body, width, dialect, out var remark);
            while (trailing < width - 1 && names[width - trailing - 1].Trim().Length == 0
                && body.TrueForAll(row => row.Fields[width - trailing - 1].IsBlank))
            {
                trailing++;
            }

            names = names[..^trailing];
            if (header.Rows > 1)
                Note(FindingKind.JoinedHeader, header.Start + 1, $"The header has {header.Rows} rows, whose names are joined.");
            if (trailing > 0)
                Note(FindingKind.TrailingDelimiter, header.Start, "Rows end with a delimiter; the empty field after it is not a column.");
            if (remark is not null && !headerRows[0].Texts.SequenceEqual(names))
            {
                Note(!headerRows[0].IsSound ? FindingKind.StrayQuote : headerRows[0].Width < width
                    ? FindingKind.TooFewFields : FindingKind.TooManyFields, header.Start, remark);
            }
        }

        var lineEnds = records.Select(record => record.Terminator).Where(end => end.Length > 0 && end != dialect.Delimiter).ToList();
        var lineEnd = lineEnds.CountBy(end => end).OrderByDescending(group => group.Value).FirstOrDefault().Key;
        if (dialect.RowTerminator is null
            && records.FindIndex(record => record.Terminator != lineEnd && lineEnds.Contains(record.Terminator)) is >= 0 and var odd)
        {
            Note(FindingKind.MixedLineEnds, odd, "Line ends of different kinds are mixed; each one ends a row.");
        }

        var ordinary = body.FindAll(row => row.Filled > 1 && !row.Fields[0].IsBlank && !TotalRows.EndsWithTotal(row.Fields[0].Text));
        var layout = new TableLayout(records.Count == 0 || (body.Count == 0 && records.TrueForAll(record => record.IsBlank))
            ? 0
            : width - trailing, detector.Forms)
        {
            Names = names,
            HeaderRows = [.. headerRows.Select(row => row.Texts)],
            TrailingFields = trailing,
            QuotesEverything = body.Count > 1 && width > 1 && headerRows.Concat(body)
                .All(row => row.Fields.Take(width - trailing).All(cell => cell.IsQuoted)),
            AlwaysFilled = [.. Enumerable.Range(0, width - trailing).Where(i => ordinary.TrueForAll(row => !row.Fields[i].IsBlank))],
            DataOffset = places[dataStart].Offset,
            DataLine = places[dataStart].Line,
            Leading = [.. sample.Skipped, .. records.Take(header.Start).Select(AboveTable)],
        };
        layout = layout with { HasSubtotals = TotalRows.ShowsSubtotals(body, layout) };
        return new DetectedLayout(layout, dialect.RowTerminator ?? lineEnd, header.IsClose, findings);

        void Note(FindingKind kind, int record, string message) => findings.Add(
            new Finding(kind, FindingEffect.Noted, sample.File, message)
            {
                Line = places[record].Line,
                ByteOffset = places[record].Offset,
            });

        Finding AboveTable(TextRecord record, int index)
        {
            var kind = record.IsBlank ? FindingKind.EmptyLine : LineKinds.IsComment(record.Raw) ? FindingKind.Comment : FindingKind.Title;
            return TextSample.SkippedLine(sample.File, kind, places[index].Line, places[index].Offset, record.Raw);
        }
    }

    /// <summary>There is one place more than there are records: where the last one ends.</summary>
    private static (List<TextRecord> Records, List<(long Offset, long Line)> Places) ReadRecords(
        TextSample sample, Dialect dialect, int width)
    {
        var (records, places) = (new List<TextRecord>(), new List<(long, long)>());
        using var cursor = sample.OpenCursor(dialect, width, sample.Offset, sample.Line);
        for (var counted = 0; ;)
        {
            var (line, found) = (cursor.NextLine, cursor.Next());
            places.Add((cursor.Window.Offset, line));
            if (!found || counted == Records)
                return (records, places);
            records.Add(cursor.ToRecord());
            counted += records.Count < Records * 10 && (records[^1].IsBlank || LineKinds.IsComment(records[^1].Raw)) ? 0 : 1;
        }
    }
}
