using System.Text.Json;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Delta;

/// <summary>Judges one file by its partition values and statistics. In doubt, the file may match.</summary>
internal sealed class FileSkipping(Snapshot table, AddFile file)
{
    private readonly Lazy<JsonElement> _statistics = new(() => Parse(file.Stats));

    /// <summary>Writers disagree on where NaN stands, so the bounds of floating types say nothing for sure.</summary>
    public static bool IsOrdered(DataType type) =>
        type is { IsNested: false, Kind: not (TypeKind.Float or TypeKind.Double or TypeKind.Binary) };

    public bool MayMatch(RowFilter filter) => filter switch
    {
        RowFilter.And all => all.Parts.All(MayMatch),
        RowFilter.Or any => any.Parts.Any(MayMatch),
        RowFilter.IsNull test => RangeOf(test.Column)?.MayHaveNulls != false,
        RowFilter.IsNotNull test => RangeOf(test.Column)?.MayHaveValues != false,
        RowFilter.Compare test => RangeOf(test.Column) is not { } range || (range.MayHaveValues && MayHold(range, test)),
        _ => true,
    };

    private static bool MayHold(ValueRange range, RowFilter.Compare test)
    {
        if (!IsOrdered(range.Type) || PartitionValue.TryParse(test.Value, range.Type) is not { } value)
            return true;
        var least = range.Min is null ? -1 : ValueOrder.Compare(range.Min, 0, value, 0);
        var greatest = range.Max is null ? 1 : ValueOrder.Compare(range.Max, 0, value, 0);
        return test.Relation switch
        {
            Relation.Equal => least <= 0 && greatest >= 0,
            Relation.NotEqual => least != 0 || greatest != 0,
            Relation.Less => least < 0,
            Relation.LessOrEqual => least <= 0,
            Relation.Greater => greatest > 0,
            _ => greatest >= 0,
        };
    }

    private static JsonElement Parse(string? statistics)
    {
        try
        {
            return string.IsNullOrEmpty(statistics) ? default : JsonElement.Parse(statistics);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    private static ColumnVector? Bound(string? text, DataType type) =>
        text is null || !IsOrdered(type) ? null : PartitionValue.TryParse(text, type) switch
        {
            FixedVector<long> narrow when type.Kind == TypeKind.Decimal && Int128.Abs(narrow[0]) > FileStatistics.LargestSafeDecimal =>
                null,
            FixedVector<Int128> wide when Int128.Abs(wide[0]) > FileStatistics.LargestSafeDecimal => null,
            var bound => bound,
        };

    /// <summary>Writers cut timestamps to milliseconds, and long text to a prefix.</summary>
    private static ColumnVector? UpperBound(string? text, DataType type)
    {
        var (bound, raised) = (Bound(text, type), ColumnVector.Create(type));
        if (bound is FixedVector<long> micros && type.Kind is TypeKind.Timestamp or TypeKind.TimestampNtz)
            ((FixedVector<long>)raised).Append(micros[0] + TimeSpan.MicrosecondsPerMillisecond);
        else if (bound is BytesVector prefix)
            ((BytesVector)raised).Append([.. prefix[0], byte.MaxValue]);
        return raised.Count > 0 ? raised : bound;
    }

    private ValueRange? RangeOf(string column)
    {
        var position = table.Schema.IndexOf(column);
        if (table.PartitionValueOf(file, position) is { } value)
            return new ValueRange(value.Type, value, value, value.IsNull(0), !value.IsNull(0));

        var (type, mapping, path) = (DataType.Struct(table.Schema), table.Mapping, new List<string>());
        foreach (var name in position >= 0 ? [column] : column.Split('.'))
        {
            if (type.Kind != TypeKind.Struct || type.Children.IndexOf(name) is not (>= 0 and var i))
                return null;
            mapping = mapping?.Children.ElementAtOrDefault(i);
            path.Add(mapping?.Name ?? type.Children[i].Name);
            type = type.Children[i].Type;
        }

        var nulls = Statistic(["nullCount", .. path]);
        return type.IsNested ? null : new ValueRange(
            type, Bound(Statistic(["minValues", .. path]), type), UpperBound(Statistic(["maxValues", .. path]), type),
            MayHaveNulls: nulls != "0", MayHaveValues: nulls is null || nulls != Statistic(["numRecords"]));
    }

    private string? Statistic(IEnumerable<string> path)
    {
        var found = path.Aggregate(_statistics.Value, (parent, name) =>
            parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var child) ? child : default);
        return found.ValueKind is JsonValueKind.String or JsonValueKind.Number ? found.ToString() : null;
    }

    private sealed record ValueRange(DataType Type, ColumnVector? Min, ColumnVector? Max, bool MayHaveNulls, bool MayHaveValues);
}
