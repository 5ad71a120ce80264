using System.Text;

namespace IngestStudio.Formats.Typing;

/// <summary>The ways of reading a text that lose nothing of it.</summary>
[Flags]
internal enum Readings
{
    None = 0,
    Boolean = 1,
    PointDecimal = 2,
    CommaDecimal = 4,
    PointDouble = 8,
    CommaDouble = 16,
    DayFirst = 32,
    MonthFirst = 64,
    Point = PointDecimal | PointDouble,
    Comma = CommaDecimal | CommaDouble,
    Number = Point | Comma,
    Date = DayFirst | MonthFirst,
    All = Boolean | Number | Date,
}

internal readonly record struct DigitRange(int IntegerDigits, int Scale, bool ExceedsLong)
{
    public DigitRange Union(DigitRange other) =>
        new(Math.Max(IntegerDigits, other.IntegerDigits), Math.Max(Scale, other.Scale), ExceedsLong || other.ExceedsLong);
}

/// <summary>What all the values of one column have in common. Every reading starts as possible, and values rule them out.</summary>
internal sealed class ValueProfile
{
    private int _currencySign;
    private int _shortest = int.MaxValue;
    private int _longest;

    public Readings Possible { get; private set; } = Readings.All;

    public bool HasValues { get; private set; }

    public DigitRange PointDigits { get; private set; }

    public DigitRange CommaDigits { get; private set; }

    public NumberMarks Marks { get; private set; }

    public bool HasTime { get; private set; }

    public bool HasOneLength => _shortest == _longest;

    /// <summary>A value that two possible readings disagree on, such as <c>1,234</c> or <c>01/02/2024</c>.</summary>
    public string? Disputed { get; private set; }

    /// <summary>Whether a value such as <c>1.234</c> was seen, which only other values can make a thousand.</summary>
    public bool HasLonePoint { get; private set; }

    public string? NullMarker { get; private set; }

    public string? CurrencyAmount { get; private set; }

    public void Observe(ReadOnlySpan<byte> text)
    {
        if (Possible == Readings.None || (text = CellText.Trim(text)).IsEmpty)
            return;
        if (CellText.IsNullMarker(text))
        {
            NullMarker ??= Encoding.UTF8.GetString(text);
            return;
        }

        HasValues = true;
        (_shortest, _longest) = (Math.Min(_shortest, text.Length), Math.Max(_longest, text.Length));
        var fits = (Possible & Readings.Number) != 0 ? FitNumber(text, text) : Readings.None;
        if (fits == Readings.None && (Possible & Readings.Date) != 0)
            fits = FitDate(text);
        if (fits == Readings.None && CellText.TryParseBoolean(text, out _))
            fits = Readings.Boolean;
        if (fits == Readings.None && (Possible & Readings.Number) != 0
            && CellText.TrySplitCurrency(text, out var amount, out _, out var sign))
        {
            // Dropping the sign is harmless only while there is just one.
            fits = _currencySign == 0 || sign == 0 || _currencySign == sign ? FitNumber(amount, text) : Readings.None;
            _currencySign = Math.Max(_currencySign, sign);
            CurrencyAmount ??= Encoding.UTF8.GetString(text);
        }

        Possible &= fits;
    }

    public void Include(ValueProfile other)
    {
        var mixesCurrencies = _currencySign != 0 && other._currencySign != 0 && _currencySign != other._currencySign;
        Possible &= mixesCurrencies ? Readings.None : other.Possible;
        HasValues |= other.HasValues;
        HasTime |= other.HasTime;
        HasLonePoint |= other.HasLonePoint;
        Marks |= other.Marks;
        (PointDigits, CommaDigits) = (PointDigits.Union(other.PointDigits), CommaDigits.Union(other.CommaDigits));
        (_shortest, _longest) = (Math.Min(_shortest, other._shortest), Math.Max(_longest, other._longest));
        _currencySign = Math.Max(_currencySign, other._currencySign);
        Disputed ??= other.Disputed;
        NullMarker ??= other.NullMarker;
        CurrencyAmount ??= other.CurrencyAmount;
    }

    /// <summary>A copy in which a dispute between two readings is settled.</summary>
    public ValueProfile Preferring(Readings reading, Readings over) => (Possible & reading) != 0 ? Without(over) : this;

    public ValueProfile Without(Readings readings)
    {
        var copy = (ValueProfile)MemberwiseClone();
        copy.Possible &= ~readings;
        return copy;
    }

    private Readings FitNumber(ReadOnlySpan<byte> text, ReadOnlySpan<byte> cell)
    {
        if (text.Length <= 15 && NumberText.TryParsePlain(text, (byte)'.', out var whole, out var scale) && scale == 0)
        {
            var digits = new DigitRange(text.Length - (text[0] == '-' ? 1 : 0), 0, false);
            (PointDigits, CommaDigits) = (PointDigits.Union(digits), CommaDigits.Union(digits));
            Marks |= whole < 0 ? NumberMarks.Minus : NumberMarks.None;
            return Readings.Number;
        }

        var fits = Readings.None;
        HasLonePoint |= text.Count((byte)'.') == 1 && !text.Contains((byte)',');
        if ((Possible & Readings.Point) != 0)
            PointDigits = PointDigits.Union(FitStyle(text, decimalComma: false, ref fits));
        if ((Possible & Readings.Comma) != 0)
            CommaDigits = CommaDigits.Union(FitStyle(text, decimalComma: true, ref fits));
        if ((fits & Readings.Point) != 0 && (fits & Readings.Comma) != 0 && text.ContainsAny((byte)'.', (byte)','))
            Disputed ??= Encoding.UTF8.GetString(cell);
        return fits;
    }

    private DigitRange FitStyle(ReadOnlySpan<byte> text, bool decimalComma, ref Readings fits)
    {
        var style = decimalComma ? Readings.Comma : Readings.Point;
        var isDecimal = NumberText.TryParse(text, decimalComma, out var number);
        var marks = number.Marks;
        var isDouble = (isDecimal && number.IntegerDigits + number.Scale <= 15)
            || NumberText.TryParseDouble(text, decimalComma, exact: true, out _, out marks);
        if (isDecimal || isDouble)
            Marks |= isDecimal ? number.Marks : marks;
        fits |= style & ((isDecimal ? Readings.PointDecimal | Readings.CommaDecimal : 0) | (isDouble
            ? Readings.PointDouble | Readings.CommaDouble : 0));
        return new DigitRange(number.IntegerDigits, number.Scale, number.Unscaled > long.MaxValue || number.Unscaled < long.MinValue);
    }

    private Readings FitDate(ReadOnlySpan<byte> text)
    {
        var dayFirst = DateText.TryParse(text, monthFirst: false, out var first, out var hasTime);
        var monthFirst = DateText.TryParse(text, monthFirst: true, out var second, out var alsoHasTime);
        HasTime |= hasTime || alsoHasTime;
        if (dayFirst && monthFirst && first != second)
            Disputed ??= Encoding.UTF8.GetString(text);
        return (dayFirst ? Readings.DayFirst : 0) | (monthFirst ? Readings.MonthFirst : 0);
    }
}
