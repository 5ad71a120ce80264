using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Typing;

internal static class SchemaDifference
{
    private const int NamesListed = 6;

    /// <summary>Phrases such as "lacks 'price'" that say how a schema differs from the usual one. Order is no difference.</summary>
    public static List<string> Describe(Schema schema, Schema usual)
    {
        var matches = TypeUnion.Match(schema, usual);
        var (missing, extra) = (usual.Where((_, i) => matches[i] < 0).ToList(), schema.Where((_, i) => !matches.Contains(i)).ToList());
        var retyped = usual.Select((column, i) => (Usual: column, Own: matches[i] < 0 ? column : schema[matches[i]])).Where(pair => pair.Own.Type != pair.Usual.Type);
        return
        [
            .. extra.Count > 0 ? [$"also has {List(extra)}"] : Array.Empty<string>(),
            .. missing.Count > 0 ? [$"lacks {List(missing)}"] : Array.Empty<string>(),
            .. retyped.Take(NamesListed).Select(pair => $"has {CellText.Quote(pair.Own.Name)} as {pair.Own.Type}, not {pair.Usual.Type}"),
        ];
    }

    public static string List(IReadOnlyCollection<Column> columns) =>
        string.Join(", ", columns.Take(NamesListed).Select(column => CellText.Quote(column.Name))) + (columns.Count > NamesListed ? $" and {columns.Count - NamesListed} more" : "");
}
