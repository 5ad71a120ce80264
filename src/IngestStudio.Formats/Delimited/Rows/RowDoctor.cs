using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Formats.Delimited.Rows;

/// <summary>What is wrong with a row. A split row has more than one line.</summary>
internal sealed record Fault(FindingKind Kind, string Message, IReadOnlyList<TextRecord> Lines)
{
    public TextRecord Record => Lines[0];

    public string Raw => string.Concat(Lines.Select((line, i) => i + 1 < Lines.Count ? line.Raw + line.Terminator : line.Raw));
}

/// <summary>Names the fault of a row, and applies a recipe to it.</summary>
internal sealed class RowDoctor(DelimitedPlan plan)
{
    private const int MostLinesInARow = 8;

    private readonly RowMender _mender = new(plan.Dialect, plan.Layout, plan.Shapes);
    private readonly TableLayout _layout = plan.Layout;

    /// <summary>Null for a row that is sound after all.</summary>
    public Fault? Diagnose(TextRecord record, RecordCursor cursor)
    {
        var (fields, width) = (_mender.Trim(record.Fields), _layout.Width);
        if (record.IsSound && fields.Length == width && IsCommentedOut(record))
            return new(FindingKind.WrongType, "The row starts with #, so it may have been commented out.", [record]);
        if (record.IsSound && fields.Length == width)
        {
            return HidesMissingDelimiter(record) ? new(
                FindingKind.StrayQuote, "A quoted value starts in the middle of a field, as if a delimiter were missing.", [record]) : null;
        }

        if (_mender.InOtherDelimiter(record) is var (delimiter, _) && delimiter != plan.Dialect.Delimiter)
        {
            return new(FindingKind.OtherDelimiter,
                $"The row is separated by {Dialect.NameOf(delimiter)}, not {Dialect.NameOf(plan.Dialect.Delimiter)}.", [record]);
        }

        if (!record.IsSound)
        {
            return record.Extent.Defect == QuoteDefect.Unclosed
                ? new(FindingKind.UnclosedQuote, "A quote is opened and never closed.", [record])
                : new(FindingKind.StrayQuote, "A quoted field goes on after its closing quote.", [record]);
        }

        var counts = $"The row has {fields.Length} {(fields.Length == 1 ? "field" : "fields")} instead of {width}.";
        if (fields.Length < width)
            return FindSplitRow(record, cursor) ?? new(FindingKind.TooFewFields, counts, [record]);
        if (_mender.Resplit(fields) is { } rows)
            return new(FindingKind.LostRowTerminators, $"The line holds {rows.Count} rows without terminators between them.", [record]);
        return new(EndsWithDelimiters(fields) ? FindingKind.TrailingDelimiter : FindingKind.TooManyFields, counts, [record]);
    }

    /// <summary>A line break in the last column leaves a row that looks whole, and then a line without any delimiter.</summary>
    public Fault? FindBrokenLastField(TextRecord record, RecordCursor cursor, NonDataLines nonData)
    {
        if (record.Width != _layout.Width || record.Fields[^1].IsQuoted || _layout.Width < 2
            || _layout.Forms[_layout.Width - 1] is not null)
        {
            return null;
        }

        var tail = cursor.Peek(MostLinesInARow)
            .TakeWhile(line => line is { Width: 1, IsSound: true, IsBlank: false } && nonData.CouldContinueValue(line)
            && _mender.InOtherDelimiter(line) is null).ToList();
        var isSentence = tail is [{ Raw: [var first, ..] raw }, ..] && char.IsLower(first) && raw.Contains(' ')
            && record.Fields[^1].Text.Contains(' ');
        return tail.Count > 0 && (isSentence || plan.Shapes.Value[_layout.Width - 1].IsProse) ? SplitRow([record, .. tail]) : null;
    }

    /// <summary>The rows that the recipe makes of a malformed one, with the step that did it; null if none applies.</summary>
    public (RepairStep Step, List<Field[]> Rows)? Treat(Fault fault)
    {
        var raw = fault.Raw;
        var steps = plan.Recipe.Steps.Where(step => step.Row == raw).Reverse()
            .Concat(plan.Recipe.Steps.Where(step => step.Row is null && step.Kind == fault.Kind))
            .Concat(plan.Recipe.Steps.Where(step => step is { Row: null, Kind: null }));
        foreach (var step in steps.TakeWhile(step => step.Remedy != Remedy.Quarantine))
        {
            if (Apply(step, fault) is { } rows)
                return (step, rows);
        }

        return null;
    }

    public List<Field[]>? Apply(RepairStep step, Fault fault)
    {
        var (record, fields) = (fault.Record, _mender.Trim(fault.Record.Fields));
        var column = step.Column is null ? -1 : plan.Names.ToList().IndexOf(step.Column);
        var isOneLine = fault.Lines.Count == 1
            && fault.Kind is not (FindingKind.InvalidBytes or FindingKind.Edited or FindingKind.WrongType);
        var row = step.Remedy switch
        {
            Remedy.Rejoin when fault.Kind == FindingKind.SplitRow => _mender.Rejoin(fault.Lines),
            Remedy.QuoteAsText when isOneLine && fault.Kind != FindingKind.OtherDelimiter => _mender.QuoteAsText(record),
            Remedy.RemoveEmptyField when isOneLine && record.IsSound => _mender.RemoveEmptyField(fields),
            Remedy.SplitFusedFields when isOneLine && fault.Kind != FindingKind.OtherDelimiter => _mender.SplitFusedFields(record),
            Remedy.UseOtherDelimiter when isOneLine => _mender.UseOtherDelimiter(record),
            Remedy.Pad when fault.Kind == FindingKind.TooFewFields => _mender.Pad(fields, column < 0 ? null : column),
            Remedy.MergeSurplus when fault.Kind == FindingKind.TooManyFields =>
                _mender.MergeSurplus(fields, column < 0 ? _layout.Width - 1 : column),
            Remedy.ReplaceInvalidBytes when fault.Kind == FindingKind.InvalidBytes && record.IsSound && fields.Length == _layout.Width =>
                fields,
            _ => null,
        };
        return step.Remedy switch
        {
            Remedy.Resplit when fault.Kind == FindingKind.LostRowTerminators => _mender.Resplit(fields),
            Remedy.EditRow when step.Row is not null => _mender.Edit(step.Value ?? ""),
            _ => row is null ? null : [row],
        };
    }

    private static Fault SplitRow(List<TextRecord> lines) =>
        new(FindingKind.SplitRow, $"A line break splits this row over {lines.Count} lines.", lines);

    private bool IsCommentedOut(TextRecord record) => record.Raw is ['#', ..] && _layout.Forms[0] is { } form && CellForm.IsValue(form)
        && CellForm.Of(record.Fields[0].Text.TrimStart('#')) == form;

    private Fault? FindSplitRow(TextRecord record, RecordCursor cursor)
    {
        var lines = new List<TextRecord> { record };
        for (var fields = record.Width; fields < _layout.Width && lines.Count < MostLinesInARow;)
        {
            // A line that is a whole row is never taken, so that damage stays in its own row.
            if (cursor.Peek(lines.Count).ElementAtOrDefault(lines.Count - 1) is not { } next || next.Width >= _layout.Width)
                return null;
            lines.Add(next);
            fields += next.Width - 1;
        }

        return _mender.Rejoin(lines) is not null ? SplitRow(lines) : null;
    }

    /// <summary>Surplus empty fields at the end are harmless, unless the row reads better without an earlier one.</summary>
    private bool EndsWithDelimiters(Field[] fields)
    {
        if (!fields.Skip(_layout.Width).All(cell => cell.IsBlank))
            return false;
        var (kept, score) = (fields[.._layout.Width], plan.Shapes.Value.RowScorer());
        var shifted = Enumerable.Range(0, _layout.Width).Where(i => kept[i].IsBlank)
            .Select(i => (Field[])[.. kept[..i], .. kept[(i + 1)..], fields[_layout.Width]]);
        var merged = Enumerable.Range(0, _layout.Width - 1)
            .Where(i => kept[i..(i + 2)].All(cell => cell is { IsBlank: false, IsQuoted: false }))
            .Select(i => _mender.MergeSurplus(fields[..(_layout.Width + 1)], i)!);
        return double.IsFinite(score(kept)) && shifted.Concat(merged).All(other => score(other) <= score(kept));
    }

    /// <summary>
    /// In <c>Socks"Warm, soft"</c> the quoted comma makes up for the missing one. Two inch marks look the same, so the shapes decide.
    /// </summary>
    private bool HidesMissingDelimiter(TextRecord record) => record.Extent.LooseQuotes > 1 && _mender.SplitFusedFields(record) is not null;
}
