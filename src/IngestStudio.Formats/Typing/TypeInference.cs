using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Typing;

/// <summary>Picks, from a column's profile, the type that loses nothing.</summary>
internal static class TypeInference
{
    private static readonly ColumnReading PlainText = new(DataType.Text);

    /// <summary>Whether the columns that leave no doubt use a decimal comma; null if there are none or they disagree.</summary>
    public static bool? UsesDecimalComma(IEnumerable<ValueProfile> columns)
    {
        var styles = columns
            .Where(column => (column.Possible & Readings.Number) != 0 && !column.Marks.HasFlag(NumberMarks.LeadingZero))
            .Select(column => (Point: (column.Possible & Readings.Point) != 0, Comma: (column.Possible & Readings.Comma) != 0))
            .Where(style => style.Point != style.Comma).Distinct().ToList();
        return styles is [var only] ? only.Comma : null;
    }

    /// <param name="decimalComma">What the rest of the file does.</param>
    /// <param name="converts">Whether currency amounts and null markers are to be converted.</param>
    public static ColumnReading Infer(ValueProfile profile, bool? decimalComma = null, bool converts = false)
    {
        if (!converts && (profile.NullMarker ?? profile.CurrencyAmount) is not null && profile.HasValues)
            return PlainText;
        var reading = profile switch
        {
            { HasValues: false } => PlainText with { Doubt = profile.NullMarker is null || converts ? Doubt.NoValues : Doubt.None },
            { Possible: Readings.Boolean } => new ColumnReading(DataType.Boolean),
            _ when (profile.Possible & Readings.Date) != 0 => InferDate(profile),
            _ when (profile.Possible & Readings.Number) != 0 => InferNumber(profile, decimalComma),
            _ => PlainText,
        };
        return reading with { Converts = converts };
    }

    /// <summary>In JSON a number is never a code, and its mark is always a point.</summary>
    public static ColumnReading InferJsonNumber(ValueProfile profile) =>
        Infer(profile, decimalComma: false) is var reading && reading.Type == DataType.Text
        && profile.Possible.HasFlag(Readings.PointDouble) ? new ColumnReading(DataType.Double) : reading;

    /// <summary>A reading for a type that the user or a table declares. The values still tell the style they are written in.</summary>
    public static ColumnReading Declare(Column declared, ValueProfile profile, bool? decimalComma, bool converts)
    {
        var inferred = Infer(profile, decimalComma, converts: true);
        var matters = (inferred.Doubt == Doubt.DateOrder && declared.Type.IsTemporal)
            || (inferred.Doubt == Doubt.NumberStyle && declared.Type.IsNumeric && !declared.Type.IsInteger);
        return new ColumnReading(declared.Type)
        {
            IsDeclared = true,
            IsNullable = declared.IsNullable,
            AllowsPlus = !declared.KeepsCodes || inferred.AllowsPlus,
            AllowsLeadingZeros = !declared.KeepsCodes,
            Converts = converts,
            MonthFirst = inferred.MonthFirst,
            KnowsDateOrder = inferred.KnowsDateOrder,
            DecimalComma = inferred.Type.IsNumeric && profile.CommaDigits.Scale + profile.PointDigits.Scale > 0
                ? inferred.DecimalComma
                : decimalComma ?? false,
            Doubt = matters ? inferred.Doubt : Doubt.None,
        };
    }

    /// <summary>What the user should know about a column that stayed text, if anything.</summary>
    public static Finding? Explain(string file, string column, ValueProfile profile, ColumnReading reading, bool? decimalComma)
    {
        if (reading is { DecimalComma: true, IsDeclared: false } && (profile.Possible & Readings.Point) != 0
            && profile is { HasLonePoint: true, Disputed: { } value })
        {
            var guess = $"In column {CellText.Quote(column)}, the point in {CellText.Quote(value)} is taken to separate thousands, because "
                + "other columns have a decimal comma.";
            return new Finding(FindingKind.AmbiguousNumber, FindingEffect.Noted, file, guess) { Column = column };
        }

        if (reading.Type != DataType.Text || reading.IsDeclared)
            return null;
        var converted = Infer(profile, decimalComma, converts: true).Type;
        var name = CellText.Quote(column);
        (FindingKind Kind, string Message)? remark = reading.Doubt switch
        {
            Doubt.DateOrder => (FindingKind.AmbiguousDate,
                $"Column {name} stays text: in dates such as {CellText.Quote(profile.Disputed!)}, day and month cannot be told apart."),
            Doubt.NumberStyle => (FindingKind.AmbiguousNumber,
                $"Column {name} stays text: in {CellText.Quote(profile.Disputed!)}, the mark may separate thousands or decimals."),
            _ when converted == DataType.Text => null,
            _ when profile.CurrencyAmount is { } amount => (FindingKind.CurrencyAmounts,
                $"Column {name} holds amounts such as {CellText.Quote(amount)}, which can be converted to {converted}."),
            _ when profile.NullMarker is { } marker => (FindingKind.NullMarkers,
                $"Column {name} would be {converted} if {CellText.Quote(marker)} were read as null."),
            _ => null,
        };
        return remark is var (kind, message) ? new Finding(kind, FindingEffect.Noted, file, message) { Column = column } : null;
    }

    /// <summary>For a file in which other columns have a decimal comma, but that was not taken as a rule for this one.</summary>
    public static Finding? ExplainLonePoint(string file, string column, ValueProfile profile, ColumnReading reading)
    {
        if (reading is not { Type.IsNumeric: true, DecimalComma: false, IsDeclared: false } || (profile.Possible & Readings.Comma) == 0
            || profile is not { HasLonePoint: true, Disputed: { } value })
        {
            return null;
        }

        var guess = $"In column {CellText.Quote(column)}, the point in {CellText.Quote(value)} is taken as a decimal point, although "
            + "other columns have a decimal comma.";
        return new Finding(FindingKind.AmbiguousNumber, FindingEffect.Noted, file, guess) { Column = column };
    }

    private static ColumnReading InferDate(ValueProfile profile) => profile is { Possible: Readings.Date, Disputed: not null }
        ? PlainText with { Doubt = Doubt.DateOrder }
        : new ColumnReading(profile.HasTime ? DataType.Timestamp : DataType.Date)
        {
            MonthFirst = profile.Possible == Readings.MonthFirst,
            KnowsDateOrder = profile.Possible != Readings.Date,
        };

    private static ColumnReading InferNumber(ValueProfile profile, bool? decimalComma)
    {
        var (point, comma) = ((profile.Possible & Readings.Point) != 0, (profile.Possible & Readings.Comma) != 0);
        if (profile.Marks.HasFlag(NumberMarks.LeadingZero))
            return PlainText;

        // Without other evidence 1.234 is a decimal, as every program writes it, while 1,234 could be either.
        if (point && comma && decimalComma is null && profile.Disputed?.Contains(',') == true)
            return PlainText with { Doubt = Doubt.NumberStyle };
        var usesComma = point && comma ? decimalComma ?? false : comma;
        var digits = usesComma ? profile.CommaDigits : profile.PointDigits;
        var hasFraction = digits.Scale > 0 || profile.Marks.HasFlag(NumberMarks.Exponent);
        var looksLikePhoneNumbers = (profile.Marks & (NumberMarks.Plus | NumberMarks.Minus)) == NumberMarks.Plus
            || (profile.Marks.HasFlag(NumberMarks.GroupedBySpace) && profile.HasOneLength);
        if (!hasFraction && (looksLikePhoneNumbers || profile.Marks.HasFlag(NumberMarks.BareExponent)))
            return PlainText;

        var possible = profile.Possible & (usesComma ? Readings.Comma : Readings.Point);
        var precision = digits.IntegerDigits + digits.Scale;
        DataType? type = null;
        if ((possible & (Readings.PointDecimal | Readings.CommaDecimal)) != 0 && precision <= DataType.MaxPrecision)
            type = digits is { Scale: 0, ExceedsLong: false } ? DataType.Long : RoomyDecimal(digits.IntegerDigits, digits.Scale);
        else if ((possible & (Readings.PointDouble | Readings.CommaDouble)) != 0)
            type = DataType.Double;
        return type is null
            ? PlainText
            : new ColumnReading(type) { DecimalComma = usesComma, AllowsPlus = profile.Marks.HasFlag(NumberMarks.Plus) };
    }

    /// <summary>The most digits that the same storage holds, so that larger values later need no new type.</summary>
    public static DataType RoomyDecimal(int integerDigits, int scale) =>
        DataType.Decimal(integerDigits + scale <= DataType.MaxLongPrecision ? DataType.MaxLongPrecision : DataType.MaxPrecision, scale);
}
