using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited;

/// <summary>From the rows of a delimited file to the reading of each column.</summary>
internal static class ColumnTyping
{
    public static ValueProfile[] NewProfiles(int width) => [.. Enumerable.Range(0, width).Select(_ => new ValueProfile())];

    public static void Observe(RowReader row, ValueProfile[] profiles)
    {
        for (var i = 0; i < profiles.Length; i++)
        {
            if (profiles[i].Possible != Readings.None)
                profiles[i].Observe(row.Repair is null ? row.Cursor[i] : WithoutStrayQuote(row, i));
        }
    }

    /// <summary>A stray quote that was kept as text must not turn a column of numbers into text.</summary>
    public static ReadOnlySpan<byte> WithoutStrayQuote(RowReader row, int column) =>
        row.Repair?.Remedy == Remedy.QuoteAsText && row.Cursor.Dialect.Quote is { } quote
            ? row.Cursor[column].Trim((byte)quote)
            : row.Cursor[column];

    /// <summary>For each column what is declared for it: by name if the file has all the declared names, else by position.</summary>
    public static Column?[] Bind(Schema declared, DelimitedPlan plan)
    {
        var own = new Schema(plan.Names.Select(name => new Column(name, DataType.Text)));
        var matches = TypeUnion.Match(declared, own);
        if (matches.Count(match => match >= 0) == declared.Count || own.Count == 0)
            return [.. matches.Select(match => match < 0 ? null : declared[match])];

        // Names that match out of place mean that positions would put values under the wrong name.
        if (declared.Count == own.Count && matches.Select((match, i) => match < 0 || match == i).All(isInPlace => isInPlace))
            return [.. declared];
        var missing = declared.Where((_, i) => !matches.Contains(i)).Select(column => CellText.Quote(column.Name)).Take(5);
        throw ReadException.Unreadable(plan.Content.Name,
            $"The schema declares {string.Join(", ", missing)}, but the file's {own.Count} columns are "
                + $"{string.Join(", ", plan.Names.Take(12))}.");
    }

    /// <param name="declared">Null to infer the type.</param>
    /// <param name="decimalComma">What the rest of the file does.</param>
    public static ColumnReading Decide(string name, ValueProfile profile, Column? declared, bool? decimalComma, Recipe recipe)
    {
        var remedies = recipe.Steps.Where(step => step.Column is null || step.Column == name).Select(step => step.Remedy).ToList();
        var converts = remedies.Contains(Remedy.Convert);
        foreach (var remedy in Enumerable.Reverse(remedies))
        {
            profile = remedy switch
            {
                Remedy.ReadDayFirst => profile.Preferring(Readings.DayFirst, over: Readings.MonthFirst),
                Remedy.ReadMonthFirst => profile.Preferring(Readings.MonthFirst, over: Readings.DayFirst),
                Remedy.ReadDecimalComma => profile.Preferring(Readings.Comma, over: Readings.Point),
                Remedy.ReadDecimalPoint => profile.Preferring(Readings.Point, over: Readings.Comma),
                _ => profile,
            };
        }

        return declared is null
            ? TypeInference.Infer(profile, decimalComma, converts)
            : TypeInference.Declare(declared, profile, decimalComma, converts);
    }
}
