using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Typing;

/// <summary>Phrases such as "lacks 'price'" that say how a schema differs from the usual one. Order is no difference.</summary>
internal static class SchemaDifference
{
    private const int NamesListed = 6;

    public static List<string> Names(Schema schema, Schema usual)
    {
        var matches = TypeUnion.Match(schema, usual);
        (string Verb, List<Column> Columns)[] parts =
            [("also has", [.. schema.Where((_, i) => !matches.Contains(i))]), ("lacks", [.. usual.Where((_, i) => matches[i] < 0)])];
        return [.. parts.Where(part => part.Columns.Count > 0).Select(part => $"{part.Verb} {List(part.Columns)}")];
    }

    public static IEnumerable<string> Types(Schema schema, Schema usual) => TypeUnion.Match(schema, usual).Zip(usual)
        .Where(pair => pair.First >= 0 && schema[pair.First].Type != pair.Second.Type).Take(NamesListed)
        .Select(pair => $"has {CellText.Quote(pair.Second.Name)} as {schema[pair.First].Type}, not {pair.Second.Type}");

    public static string List(IReadOnlyCollection<Column> columns) =>
        string.Join(", ", columns.Take(NamesListed).Select(column => CellText.Quote(column.Name)))
        + (columns.Count > NamesListed ? $" and {columns.Count - NamesListed} more" : "");
}
