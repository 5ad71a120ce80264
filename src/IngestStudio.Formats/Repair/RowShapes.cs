using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Repair;

/// <summary>Judges readings of a damaged row against the sound rows of its file. Safe for use by several threads.</summary>
internal sealed class RowShapes(IReadOnlyList<string[]> soundRows, int width)
{
    /// <summary>A reading is clearly best when it is twenty times as likely as the next.</summary>
    public const double ClearMargin = 3;

    private readonly ColumnShape[] _columns = [.. Enumerable.Range(0, width).Select(i => new ColumnShape(soundRows.Select(row => row[i])))];

    // Only for columns that show no other form at all, so that a reading can be ruled out by it.
    private readonly string?[] _strictForms = [.. Enumerable.Range(0, width).Select(i =>
        soundRows.Take(200).Select(row => CellForm.Of(row[i])).Where(form => form != CellForm.Empty).Distinct()
            .ToList() is [var only] && CellForm.IsValue(only) ? only : null)];

    public int Width => width;

    public ColumnShape this[int column] => _columns[column];

    /// <summary>Negative infinity for a cell that its column cannot hold.</summary>
    public double Score(int column, string cell) =>
        _strictForms[column] is { } form && CellForm.Of(cell) is var own && own != form && own != CellForm.Empty
            ? double.NegativeInfinity
            : _columns[column].Score(cell);

    /// <summary>A scorer of whole rows that remembers cells, since the readings of one row share most of them.</summary>
    public Func<Field[], double> RowScorer()
    {
        var known = new Dictionary<(int, string), double>();
        return row => row.Select((cell, i) => known.TryGetValue((i, cell.Text), out var score)
            ? score
            : known[(i, cell.Text)] = Score(i, cell.Text)).Sum();
    }

    /// <summary>The reading that is clearly better than all others and than all <paramref name="rivals"/>, or null.</summary>
    /// <param name="rivals">Other explanations, which are never picked.</param>
    public Field[]? ClearlyBest(IEnumerable<Field[]> readings, IEnumerable<Field[]>? rivals = null)
    {
        var score = RowScorer();
        var ranked = readings.Where(row => row.Length == width).Select(row => (Row: row, Score: score(row)))
            .OrderByDescending(reading => reading.Score).ToList();
        if (ranked is not [var (best, bestScore), ..] || double.IsNegativeInfinity(bestScore))
            return null;
        var others = ranked.Concat((rivals ?? []).Where(row => row.Length == width).Select(row => (Row: row, Score: score(row))));
        return others.All(other => other.Score <= bestScore - ClearMargin || other.Row.Select(cell => cell.Text)
            .SequenceEqual(best.Select(cell => cell.Text))) ? best : null;
    }
}
