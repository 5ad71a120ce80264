using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Typing;

/// <summary>Finds the narrowest type that holds the values of two others without loss. Text holds anything.</summary>
internal static class TypeUnion
{
    public static DataType Of(DataType first, DataType second)
    {
        if (first == second)
            return first;
        var (low, high) = first.Kind <= second.Kind ? (first, second) : (second, first);
        return (low.Kind, high.Kind) switch
        {
            _ when low.IsInteger && high.IsInteger => high,
            (_, TypeKind.Float or TypeKind.Double) when low.IsNumeric => DataType.Double,
            (TypeKind.Float or TypeKind.Double, TypeKind.Decimal) => DataType.Double,
            (_, TypeKind.Decimal) when low.IsNumeric => OfDecimals(low, high),
            _ when low.IsTemporal && high.IsTemporal => low.Kind == TypeKind.Date ? high : DataType.Timestamp,
            (TypeKind.Struct, TypeKind.Struct) => DataType.Struct(Of([first.Children, second.Children])),
            (TypeKind.Array, TypeKind.Array) => DataType.Array(Of(first.Children[0].Type, second.Children[0].Type)),
            (TypeKind.Map, TypeKind.Map) =>
                DataType.Map(Of(first.Children[0].Type, second.Children[0].Type), Of(first.Children[1].Type, second.Children[1].Type)),
            _ => DataType.Text,
        } is var union && union.Kind == TypeKind.Double && !(FitsDouble(low) && FitsDouble(high)) ? DataType.Text : union;
    }

    /// <summary>All columns of all schemas, matched by name, in the order they first appear.</summary>
    public static Schema Of(IEnumerable<Schema> schemas)
    {
        var union = Schema.Empty;
        foreach (var schema in schemas.Distinct())
        {
            var sources = Match(schema, union);
            var merged = union.Select((column, i) => sources[i] < 0
                ? column
                : column with { Type = Of(column.Type, schema[sources[i]].Type) });
            union = new Schema(merged.Concat(schema.Where((_, i) => !sources.Contains(i)))
                .Select(column => column with { IsNullable = true }));
        }

        return union;
    }

    /// <summary>For each wanted column, the index of its source column or -1: exact names first, then names that differ in case.</summary>
    public static int[] Match(Schema source, Schema wanted)
    {
        var sources = new int[wanted.Count];
        Array.Fill(sources, -1);
        foreach (var comparer in new[] { StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase })
        {
            var free = new Dictionary<string, int>(comparer);
            foreach (var index in Enumerable.Range(0, source.Count).Except(sources))
                free.TryAdd(source[index].Name, index);
            for (var i = 0; i < wanted.Count; i++)
            {
                if (sources[i] < 0 && free.Remove(wanted[i].Name, out var index))
                    sources[i] = index;
            }
        }

        return sources;
    }

    /// <summary>
    /// Whether every value of <paramref name="source"/> converts to <paramref name="target"/> unchanged, and stays the same sort of value.
    /// </summary>
    public static bool Widens(DataType source, DataType target) => source == target || (source.Kind, target.Kind) switch
    {
        (TypeKind.Struct, TypeKind.Struct) or (TypeKind.Array, TypeKind.Array) or (TypeKind.Map, TypeKind.Map) =>
            Match(target.Children, source.Children)
                .Select((match, i) => match >= 0 && Widens(source.Children[i].Type, target.Children[match].Type)).All(fits => fits),
        (_, TypeKind.Decimal) => (source.IsInteger || source.Kind == TypeKind.Decimal)
            && IntegerDigits(source) <= IntegerDigits(target) && source.Scale <= target.Scale,
        _ => target != DataType.Text && Of(source, target) == target,
    };

    private static bool FitsDouble(DataType type) =>
        type.Kind is TypeKind.Float or TypeKind.Double || IntegerDigits(type) + type.Scale <= NumberText.DigitsThatSurviveADouble;

    private static DataType OfDecimals(DataType first, DataType second)
    {
        var (digits, scale) = (Math.Max(IntegerDigits(first), IntegerDigits(second)), Math.Max(first.Scale, second.Scale));
        return digits + scale <= DataType.MaxPrecision ? DataType.Decimal(digits + scale, scale) : DataType.Text;
    }

    private static int IntegerDigits(DataType type) => type.Kind switch
    {
        TypeKind.Byte => 3,
        TypeKind.Short => 5,
        TypeKind.Integer => 10,
        TypeKind.Long => 19,
        _ => type.Precision - type.Scale,
    };
}
