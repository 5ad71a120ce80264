using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Charts;

/// <summary>
/// A value that rows are grouped by. Numbers, dates and timestamps have a <paramref name="Position"/>; all else has only
/// <paramref name="Text"/>, which also keeps apart numbers too long for a double.
/// </summary>
internal readonly record struct GroupKey(double Position, string? Text) : IComparable<GroupKey>
{
    private const int MaxTextLength = 120;
    private const double ExactInDouble = 1e15;

    public static GroupKey Null { get; } = new(double.NegativeInfinity, "(null)");

    /// <summary>Stands for all the keys that were merged for lack of room.</summary>
    public static GroupKey Other { get; } = new(double.PositiveInfinity, "(other)");

    public bool IsOnAxis => double.IsFinite(Position);

    public static GroupKey Of(ColumnVector vector, int row)
    {
        if (vector.IsNull(row))
            return Null;
        if (vector.Type.IsTemporal)
            return new(ValueText.ToDouble(vector, row), null);
        if (!vector.Type.IsNumeric)
            return new(0, Shorten(ValueText.Format(vector, row)!));
        var number = ValueText.ToDouble(vector, row);
        var needsText = vector is FixedVector<double>
            ? !double.IsFinite(number)
            : Math.Abs(vector.Type.Scale == 0 ? number : number * Math.Pow(10, vector.Type.Scale)) >= ExactInDouble;
        return new(number, needsText ? ValueText.Format(vector, row) : null);
    }

    public int CompareTo(GroupKey other) =>
        Position.CompareTo(other.Position) is not 0 and var order ? order : string.CompareOrdinal(Text, other.Text);

    public string Label(DataType type) => Text switch
    {
        "" => "(empty)",
        not null => Text,
        _ when type.IsTemporal => ValueText.FormatLong((long)Position, type),
        _ when type.Kind == TypeKind.Float => ((float)Position).ToString(CultureInfo.InvariantCulture),
        _ => Position.ToString("G15", CultureInfo.InvariantCulture),
    };

    public object On(ChartAxis axis, DataType type) => axis == ChartAxis.Number ? Position : Label(type);

    // A digest keeps long texts apart without holding them.
    private static string Shorten(string text) => text.Length <= MaxTextLength
        ? text
        : CellText.Shorten(text, MaxTextLength) + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 8);
}
