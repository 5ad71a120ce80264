using System.Text;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;

namespace IngestStudio.Formats.Delimited.Rows;

/// <summary>The steps of a recipe that can touch a well-formed row: replacing a value, and editing or quarantining by hand.</summary>
internal sealed class RowEdits
{
    private readonly (int Column, byte[] Find, RepairStep Step)[] _replacements;
    private readonly HashSet<string> _chosenRows;
    private readonly HashSet<int> _chosenLengths;

    private RowEdits(Recipe recipe, IReadOnlyList<string> names)
    {
        _replacements =
        [
            .. from step in recipe.Steps
               where step is { Remedy: Remedy.ReplaceValue, Find: not null }
               from column in Enumerable.Range(0, names.Count)
               where step.Column is null || step.Column == names[column]
               select (column, Encoding.UTF8.GetBytes(step.Find!), step with { Column = names[column] }),
        ];
        _chosenRows = [.. recipe.Steps.Where(step => step.Remedy is Remedy.EditRow or Remedy.Quarantine).Select(step => step.Row).OfType<string>()];
        _chosenLengths = [.. _chosenRows.Select(Encoding.UTF8.GetByteCount)];
    }

    public static RowEdits? For(Recipe recipe, IReadOnlyList<string> names) =>
        new RowEdits(recipe, names) is var edits && edits._replacements.Length + edits._chosenRows.Count > 0 ? edits : null;

    public bool MayTouch(RecordCursor row)
    {
        foreach (var (column, find, _) in _replacements)
        {
            if (row[column].SequenceEqual(find))
                return true;
        }

        return _chosenLengths.Contains(row.Extent.Length) && _chosenRows.Contains(Encoding.UTF8.GetString(row.Raw));
    }

    public Fault? ChosenFault(TextRecord record) =>
        _chosenRows.Contains(record.Raw) ? new Fault(FindingKind.Edited, "The recipe singles out this row.", [record]) : null;

    /// <summary>The row with its values replaced and the first column that changed, or null if none did.</summary>
    public (Field[] Row, string Column)? ReplaceValues(Field[] row)
    {
        var (result, changed) = ((Field[])[.. row], (string?)null);
        foreach (var (column, _, step) in _replacements.Where(replacement => result[replacement.Column].Text == replacement.Step.Find))
            (result[column], changed) = (new Field(step.Value ?? ""), changed ?? step.Column);
        return changed is null ? null : (result, changed);
    }
}
