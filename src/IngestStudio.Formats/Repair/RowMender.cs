using System.Text;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Repair;

/// <summary>The remedies for one malformed row. Each gives the row's fields, or null where it does not apply or is not sure.</summary>
internal sealed class RowMender(Dialect dialect, TableLayout layout, Lazy<RowShapes> shapes)
{
    private const int LongestRowToSplit = 8000;
    private const int MostLooseWords = 100;

    private readonly RecordScanner _scanner = new(dialect with { RowWidth = null });
    private readonly RecordScanner[] _otherScanners =
        [.. ",;\t| ".Select(mark => mark.ToString()).Where(mark => mark != dialect.Delimiter.Trim(' '))
            .Select(mark => new RecordScanner(new Dialect(mark, dialect.Quote, dialect.Escape)))];

    private int Width => layout.Width;

    /// <summary>Drops the empty fields that every row of the file has after its last column.</summary>
    public Field[] Trim(Field[] fields)
    {
        var blanks = fields.Reverse().Take(Math.Min(layout.TrailingFields, Math.Max(0, fields.Length - Width)))
            .TakeWhile(cell => cell.IsBlank).Count();
        return fields[..^blanks];
    }

    public List<Field[]>? Resplit(Field[] fields)
    {
        fields = fields.Length % Width == 1 && fields[^1].IsBlank ? fields[..^1] : fields;
        if (Width < 2 || fields.Length < Width * 2 || fields.Length % Width != 0)
            return null;
        var (rows, score) = (fields.Chunk(Width).ToList(), shapes.Value.RowScorer());
        var hasForms = layout.Forms.Any(form => form is not null);
        return hasForms && rows.TrueForAll(
            row => LineKinds.Vote(row, layout.Forms) is (0, > 0) && double.IsFinite(score(row)) && !HasValueAmongWords(row)) ? rows : null;
    }

    /// <summary>Joins lines at the fields where they broke.</summary>
    public Field[]? Rejoin(IReadOnlyList<TextRecord> lines)
    {
        var fields = lines[0].Fields.ToList();

        // Where no row is whole, only this one shows how rows start.
        var first = layout.Forms[0] ?? (CellForm.Of(fields[0].Text) is var own && CellForm.IsValue(own) ? own : null);
        for (var i = 1; i < lines.Count; i++)
        {
            // A break that fell on the edge of a number or date is no part of it.
            var (left, right, column) = (fields[^1], lines[i].Fields[0], fields.Count - 1);
            var isValue = column < Width && layout.Forms[column] is { } form && CellForm.IsValue(form);
            var startsARow = CellForm.Of(right.Text) == first;
            if (!lines[i].IsSound || startsARow || (isValue && !left.IsBlank && !right.IsBlank))
                return null;
            fields[^1] = new Field(left.Text + (isValue ? "" : lines[i - 1].Terminator) + right.Text);
            fields.AddRange(lines[i].Fields.Skip(1));
        }

        return Trim([.. fields]) is var row && row.Length == Width && double.IsFinite(shapes.Value.RowScorer()(row)) ? row : null;
    }

    public Field[]? QuoteAsText(TextRecord record)
    {
        if (record.Raw.Length > LongestRowToSplit * 10
            || (record.IsSound && record.Extent.LooseQuotes == 0 && !record.Raw.Contains($"{dialect.Quote}{dialect.Quote}")))
        {
            return null;
        }

        var escaped = dialect.Escape is null && record.Raw.Contains($"\\{dialect.Quote}")
            ? new RecordScanner(dialect with { Escape = '\\' }).ParseOne(record.Raw)
            : null;
        if (escaped is not null && Trim(escaped.Fields) is var unescaped && unescaped.Length == Width)
            return unescaped;

        // The quote itself says nothing about which column a cell belongs to, so cells are judged without it.
        var score = shapes.Value.RowScorer();
        return QuoteReadings.WithOneAsText(record.Raw, _scanner).Concat(QuoteReadings.Unescaped(record.Raw, _scanner)).Append(record.Fields)
            .Select(Trim).Where(row => row.Length == Width)
            .Select(row =>
                (Row: row, Quotes: row.Sum(cell => cell.Text.Count(c => c == dialect.Quote)), Score: score([.. row.Select(WithoutQuotes)])))
            .Where(reading => double.IsFinite(reading.Score))
            .OrderByDescending(reading => Math.Round(reading.Score, 3)).ThenBy(reading => reading.Quotes).FirstOrDefault().Row;
    }

    public Field[]? RemoveEmptyField(Field[] fields)
    {
        var surplus = fields.Length - Width;
        var empties = Enumerable.Range(0, fields.Length).Where(i => fields[i] is { Text: "", IsQuoted: false }).ToList();
        if (surplus is < 1 or > 3 || empties.Count < surplus || Math.Pow(empties.Count, surplus) > 2000)
            return null;
        var readings = Subsets(empties, surplus).Select(dropped => fields.Where((_, i) => !dropped.Contains(i)).ToArray());

        // An unquoted delimiter inside a value also gives a field too many.
        var rivals = Enumerable.Range(0, Width)
            .Where(i => fields.Skip(i).Take(surplus + 1).All(cell => cell is { IsBlank: false, IsQuoted: false }));
        return shapes.Value.ClearlyBest(readings, rivals.Select(column => MergeSurplus(fields, column)!));
    }

    public Field[]? SplitFusedFields(TextRecord record)
    {
        var fields = Trim(record.Fields);
        var isClean = record is { IsSound: true, Extent.LooseQuotes: 0 };
        if (record.Raw.Length > LongestRowToSplit
            || (isClean && fields.Length != Width - 1 + layout.TrailingFields && fields.Length != Width - 1))
        {
            return null;
        }

        var raw = record.Raw;
        var besideQuotes = Enumerable.Range(1, Math.Max(0, raw.Length - 1))
            .Where(i => raw[i] == dialect.Quote || raw[i - 1] == dialect.Quote)
            .Select(i => _scanner.ParseOne(raw.Insert(i, dialect.Delimiter))).OfType<TextRecord>()
            .Where(other => other.Extent.LooseQuotes < Math.Max(1, record.Extent.LooseQuotes) || !record.IsSound)
            .Select(other => Trim(other.Fields));
        if (!record.IsSound)
            return shapes.Value.ClearlyBest(besideQuotes, QuoteAsText(record) is { } asText ? [[.. asText.Select(WithoutQuotes)]] : []);

        // The field may simply be missing. Calling it empty invents nothing only in a column that is nearly always empty.
        fields = record.Fields.Length == Width && layout.TrailingFields > 0 && isClean ? record.Fields[..^1] : fields;
        var padded = Enumerable.Range(0, Width).Where(_ => fields.Length == Width - 1)
            .ToLookup(i => shapes.Value[i].EmptyShare > 0.9, i => Pad(fields, i)!);
        var rivals = Enumerable.Range(0, Width).Where(i => fields.Length == Width - 1 && shapes.Value[i].EmptyShare <= 0.9);
        var best = shapes.Value.ClearlyBest(besideQuotes.Concat(Cuts(fields)).Concat(padded[true]), padded[false].Append(fields));
        return best is not null && rivals.All(column => BeatsMissingField(best, fields, column)) ? best : null;
    }

    public Field[]? UseOtherDelimiter(TextRecord record) => InOtherDelimiter(record)?.Fields;

    /// <summary>The row read with another delimiter. <c>Fields</c> is null where that one fits but the reading is not sure.</summary>
    public (string Delimiter, Field[]? Fields)? InOtherDelimiter(TextRecord record)
    {
        foreach (var scanner in Width < 2 || record.Raw.Length > LongestRowToSplit ? [] : _otherScanners)
        {
            var delimiter = scanner.Dialect.Delimiter;
            if (record.Raw.AsSpan().Count(delimiter) < Width - 1 || scanner.ParseOne(record.Raw) is not { } other)
                continue;
            var fields = Trim(other.Fields);
            if (delimiter != " " && fields.Length == Width)
                return (delimiter, double.IsFinite(shapes.Value.RowScorer()(fields)) ? fields : null);

            // Any sentence has spaces, so they count only if they give values where the table has values.
            if (delimiter == " " && (record.Width < Width || !record.IsSound || record.Extent.LooseQuotes > 0 || dialect.Delimiter == " ")
                && WordGrouper.Best(fields, shapes.Value, MostLooseWords) is var (row, isClear)
                && LineKinds.Vote(row, layout.Forms) is (0, var values) && values >= Math.Min(2, Width - 1)
                && !row.Any(cell => !cell.IsQuoted && cell.Text.Contains(dialect.Delimiter) && dialect.Delimiter != " "
                    && !cell.Text.Contains(dialect.Delimiter + " ")))
            {
                return (delimiter, isClear ? row : null);
            }
        }

        return null;
    }

    /// <param name="column">Where the missing fields are; null for the end.</param>
    public Field[]? Pad(Field[] fields, int? column)
    {
        var at = Math.Min(column ?? fields.Length, fields.Length);
        return fields.Length < Width
            ? [.. fields[..at], .. Enumerable.Repeat(new Field(""), Width - fields.Length), .. fields[at..]]
            : null;
    }

    public Field[]? MergeSurplus(Field[] fields, int column)
    {
        var end = column + 1 + fields.Length - Width;
        return fields.Length > Width
            ? [.. fields[..column], new Field(string.Join(dialect.Delimiter, fields[column..end].Select(cell => cell.Text))),
                .. fields[end..]]
            : null;
    }

    /// <summary>The rows that a text typed by the user stands for; none if it is empty.</summary>
    public List<Field[]>? Edit(string text)
    {
        var records = _scanner.Parse(Encoding.UTF8.GetBytes(text)).Where(record => record.Raw.Length > 0).ToList();
        return records.TrueForAll(record => record.IsSound && Trim(record.Fields).Length == Width)
            ? [.. records.Select(record => Trim(record.Fields))]
            : null;
    }

    private static IEnumerable<int[]> Subsets(List<int> items, int size) => size == 0 ? [[]]
        : items.SelectMany((item, i) => Subsets(items[(i + 1)..], size - 1).Select(rest => (int[])[item, .. rest]));

    private bool HasValueAmongWords(Field[] row) =>
        row.Where((cell, i) => shapes.Value[i].IsWithoutDigits && CellForm.IsValue(CellForm.Of(cell.Text))).Any();

    private IEnumerable<Field[]> Cuts(Field[] fields) =>
        from column in Enumerable.Range(0, fields.Length == Width - 1 ? fields.Length : 0)
        let text = fields[column].Text
        from at in Enumerable.Range(1, fields[column].IsQuoted || text.Length > 600 ? 0 : Math.Max(0, text.Length - 1))
        where !char.IsLowSurrogate(text[at])
        select (Field[])[.. fields[..column], new Field(text[..at]), new Field(text[at..]), .. fields[(column + 1)..]];

    /// <summary>A lost field could have held anything, so that explanation is not charged for its empty cell.</summary>
    private bool BeatsMissingField(Field[] best, Field[] fields, int column)
    {
        var score = shapes.Value.RowScorer();
        var padded = Pad(fields, column)!;
        return best.Select(cell => cell.Text).SequenceEqual(padded.Select(cell => cell.Text))
            || score(padded) - shapes.Value.Score(column, "") <= score(best) - RowShapes.ClearMargin;
    }

    private Field WithoutQuotes(Field cell) => cell with { Text = cell.Text.Replace($"{dialect.Quote}", "", StringComparison.Ordinal) };
}
