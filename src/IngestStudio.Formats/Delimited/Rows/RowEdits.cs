using System.Text;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited.Rows;

/// <summary>The steps of a recipe that can touch a well-formed row: replacing values, and editing or quarantining it.</summary>
internal sealed class RowEdits
{
    private readonly CellRule[] _cellRules;
    private readonly HashSet<string> _chosenRows;
    private readonly HashSet<int> _chosenLengths;

    private RowEdits(DelimitedPlan plan)
    {
        _cellRules =
        [
            .. from step in plan.Recipe.Steps
               from column in Enumerable.Range(0, plan.Names.Count)
               let form = plan.Layout.Forms[column]
               where step.Column is null || step.Column == plan.Names[column]
               where step is { Remedy: Remedy.ReplaceValue, Find: not null }
                   || (step is { Remedy: Remedy.ReplaceValue or Remedy.Quarantine, Kind: FindingKind.WrongType, Row: null }
                       && form is CellForm.Number or CellForm.Date)
               select new CellRule(column, step with { Column = plan.Names[column] }, step.Find is null
                   ? null
                   : Encoding.UTF8.GetBytes(step.Find), form),
        ];
        _chosenRows = [.. plan.Recipe.Steps.Where(step => step.Remedy is Remedy.EditRow or Remedy.Quarantine).Select(step => step.Row)
            .OfType<string>()];
        _chosenLengths = [.. _chosenRows.Select(Encoding.UTF8.GetByteCount)];
    }

    public static RowEdits? For(DelimitedPlan plan) =>
        !plan.Recipe.IsEmpty && new RowEdits(plan) is var edits && edits._cellRules.Length + edits._chosenRows.Count > 0 ? edits : null;

    public bool MayTouch(RecordCursor row)
    {
        foreach (var rule in _cellRules)
        {
            if (rule.Matches(row[rule.Column]))
                return true;
        }

        return _chosenLengths.Contains(row.Extent.Length) && _chosenRows.Contains(Encoding.UTF8.GetString(row.Raw));
    }

    public Fault? ChosenFault(TextRecord record)
    {
        if (_chosenRows.Contains(record.Raw))
            return new Fault(FindingKind.Edited, "The recipe singles out this row.", [record]);
        var row = ReplaceValues(record.Fields, record.Raw)?.Row ?? record.Fields;
        return _cellRules.FirstOrDefault(rule => rule.Step.Remedy == Remedy.Quarantine && rule.Matches(row)) is { } broken
            ? new Fault(FindingKind.WrongType, $"Column {CellText.Quote(broken.Step.Column!)} holds "
                + $"{CellText.Quote(row[broken.Column].Text)}, which is not a {broken.Form}.", [record])
            : null;
    }

    /// <summary>The row with its values replaced and the first column that changed, or null if none did.</summary>
    public (Field[] Row, string Column)? ReplaceValues(Field[] row, string raw)
    {
        var (result, changed) = ((Field[])[.. row], (string?)null);
        foreach (var rule in _cellRules.Where(
            rule => rule.Step.Remedy == Remedy.ReplaceValue && (rule.Step.Row ?? raw) == raw && rule.Matches(result)))
        {
            (result[rule.Column], changed) = (new Field(rule.Step.Value ?? ""), changed ?? rule.Step.Column);
        }

        return changed is null ? null : (result, changed);
    }

    /// <param name="Find">Null for any value that is out of place.</param>
    private sealed record CellRule(int Column, RepairStep Step, byte[]? Find, string? Form)
    {
        public bool Matches(ReadOnlySpan<byte> cell) => Find is null ? CellForm.IsOutOfPlace(cell, Form!) : cell.SequenceEqual(Find);

        public bool Matches(Field[] row) => Matches(Encoding.UTF8.GetBytes(row[Column].Text));
    }
}
