namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>Finds the width of rows that were run together, as the period that describes the shapes of their values most briefly.</summary>
internal static class RowPeriod
{
    private const int FewestRows = 3;
    private const int FieldsJudged = 3000;
    private const double BitsPerNewShape = 8;

    /// <param name="isWhole">Whether these are all the fields of the file, so that the width must divide their number.</param>
    public static int? Find(IReadOnlyList<string> fields, bool isWhole)
    {
        var count = fields.Count - (isWhole && fields[^1].Length == 0 ? 1 : 0);
        var forms = fields.Take(Math.Min(count, FieldsJudged)).Select(CellForm.Of).ToList();
        if (count < FewestRows * 2 || !forms.Exists(CellForm.IsValue))
            return null;
        var shapes = forms.Select((form, i) => form == CellForm.Number
            ? $"{fields[i].Length} {fields[i].AsSpan().IndexOfAny('.', ',') >= 0}"
            : "").ToList();
        var (best, cost) = Enumerable.Range(2, Math.Min(forms.Count / FewestRows, 1000) - 1)
            .Where(width => !isWhole || count % width == 0 || fields.Count % width <= 1 || count / width >= 12)
            .Select(width => (Width: width, Cost: Cost(forms, shapes, width)))
            .DefaultIfEmpty((Width: 0, Cost: double.MaxValue)).MinBy(candidate => candidate.Cost);
        var unsplit = Cost(forms, shapes, 1);
        return cost < unsplit * (forms.Count > 100 ? 0.85 : 0.95) ? best : null;
    }

    /// <summary>The bits that an adaptive code needs for the shapes, when each column learns its own.</summary>
    private static double Cost(List<string> forms, List<string> shapes, int width)
    {
        var (seen, bits) = (new Dictionary<(string, string), int>(), 0.0);
        for (var column = 0; column < width; column++)
        {
            seen.Clear();
            for (int i = column, total = 0; i < forms.Count; i += width, total++)
            {
                var known = seen.GetValueOrDefault((forms[i], shapes[i]));
                bits += known > 0 ? Math.Log2((total + 0.5) / known) : Math.Log2((total + 0.5) / 0.5) + BitsPerNewShape;
                seen[(forms[i], shapes[i])] = known + 1;
            }
        }

        return bits;
    }
}
