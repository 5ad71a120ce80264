using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Text;

namespace IngestStudio.Formats.Delimited;

/// <summary>All that it takes to turn one file into rows of text.</summary>
internal sealed record DelimitedPlan(FileContent Content, TextEncoding Encoding, Dialect Dialect, TableLayout Layout, Recipe Recipe)
{
    private const int RowsToLearnFrom = 1000;
    private const int BytesToLearnFrom = 128 << 10;
    private const int BytesAbove = 8 << 10;
    private const int RowsShownAbove = 5;

    /// <summary>The columns' names in the schema.</summary>
    public IReadOnlyList<string> Names { get; init; } = HeaderNames.ForSchema(Layout.Names, Layout.Width);

    /// <summary>Learned only when a row needs it, which most files never do.</summary>
    public Lazy<RowShapes> Shapes { get; } = new(() => LearnShapes(Content, Encoding, Dialect, Layout));

    public RowReader OpenRows(Slice slice, ReadContext context, Func<bool>? shouldStop = null)
    {
        var isFirst = slice.Start == 0;
        foreach (var line in isFirst ? Layout.Leading : [])
            context.Report(line);
        var start = Math.Max(slice.Start, Layout.DataOffset);
        var window = new TextWindow(Content.OpenAt(start), Encoding, start, slice.End, context.ChunkBytes)
        {
            Ceiling = context.CeilingFrom(start),
        };
        var cursor = new RecordCursor(Content.Name, window, Dialect, Layout.Width + Layout.TrailingFields, isFirst ? Layout.DataLine : 1);
        return new RowReader(this, cursor, context.Report) { ShouldStop = shouldStop };
    }

    /// <summary>
    /// The start of a row a little above the one at <paramref name="offset"/>, or that one itself if none can be made sure of.
    /// </summary>
    public (long Offset, long Line) RowsAbove(long offset, long line)
    {
        // Reading from a guessed place is right only if it then arrives exactly at the known row.
        var from = Math.Max(Layout.DataOffset, offset - BytesAbove);
        var window = new TextWindow(Content.OpenAt(from), Encoding, from, offset) { Ceiling = offset + BytesAbove };
        using var cursor = new RecordCursor(Content.Name, window, Dialect, Layout.Width + Layout.TrailingFields);
        var starts = new List<(long Offset, long Line)>();
        while (cursor.Next())
            starts.Add((window.Offset, cursor.Line));
        var sure = starts.Skip(from > Layout.DataOffset ? 1 : 0).TakeLast(RowsShownAbove).ToList();
        return window.Offset == offset && sure.Count > 0 && Dialect.RowWidth is null
            ? (sure[0].Offset, line - (cursor.NextLine - sure[0].Line))
            : (offset, line);
    }

    private static RowShapes LearnShapes(FileContent content, TextEncoding encoding, Dialect dialect, TableLayout layout)
    {
        var window = new TextWindow(content.OpenAt(layout.DataOffset), encoding, layout.DataOffset, chunk: BytesToLearnFrom / 4)
        {
            Ceiling = layout.DataOffset + BytesToLearnFrom,
        };
        using var cursor = new RecordCursor(content.Name, window, dialect, layout.Width + layout.TrailingFields);
        var rows = new List<string[]>();
        while (rows.Count < RowsToLearnFrom && cursor.Next())
        {
            // Rows that are whole only by accident, and repeated headers, would teach the wrong shapes.
            var record = cursor.ToRecord();
            if (record.HasWidth(layout.Width + layout.TrailingFields) && record.Extent.LooseQuotes < 2 && !record.IsBlank
                && LineKinds.Vote(record.Fields, layout.Forms) is var (names, data) && names <= data)
            {
                rows.Add(record.Texts);
            }
        }

        return new RowShapes(rows, layout.Width);
    }
}
