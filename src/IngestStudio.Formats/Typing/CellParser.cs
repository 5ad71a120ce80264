using System.Globalization;
using System.Runtime.CompilerServices;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Typing;

/// <summary>Appends the cells of one column to its vector. Runs once per cell, so it must not allocate.</summary>
internal sealed class CellParser
{
    private readonly ColumnReading _reading;
    private readonly ColumnVector _vector;
    private readonly BytesVector? _text;
    private readonly FixedVector<long>? _numbers;
    private readonly byte _mark;
    private readonly int _scale;
    private readonly Int128 _largest;
    private readonly long _largestPlain;

    public CellParser(ColumnReading reading, ColumnVector vector)
    {
        (_reading, _vector, _scale) = (reading, vector, reading.Type.Scale);
        _mark = reading.DecimalComma ? (byte)',' : (byte)'.';
        _text = reading is { Converts: false, Doubt: not Doubt.NoValues } ? vector as BytesVector : null;
        _numbers = reading.Type.IsNumeric ? vector as FixedVector<long> : null;
        _largest = LargestOf(reading.Type);
        _largestPlain = (long)Int128.Min(_largest, long.MaxValue);
    }

    /// <summary>The largest value of an integer type, or the largest unscaled value of a decimal type.</summary>
    public static Int128 LargestOf(DataType type) => type.Kind switch
    {
        TypeKind.Byte => sbyte.MaxValue,
        TypeKind.Short => short.MaxValue,
        TypeKind.Integer => int.MaxValue,
        TypeKind.Decimal => NumberText.PowerOfTen(type.Precision) - 1,
        _ => long.MaxValue,
    };

    /// <summary>Appends nothing when the cell does not fit. An empty cell is null, unless it is quoted text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(ReadOnlySpan<byte> cell, bool isQuoted)
    {
        if (_numbers is not null)
        {
            if (NumberText.TryParsePlain(cell, _mark, out var value, out var scale) && scale == _scale && Math.Abs(value) <= _largestPlain)
            {
                _numbers.Append(value);
                return true;
            }
        }
        else if (_text is not null && !cell.IsEmpty)
        {
            _text.Append(cell);
            return true;
        }

        return TryAppendUnusual(cell, isQuoted);
    }

    /// <summary>Why <see cref="TryAppend"/> refused a cell, as the end of a sentence that starts with the column.</summary>
    public string Explain(ReadOnlySpan<byte> cell) =>
        CellText.Trim(cell).IsEmpty ? "is empty, but may not be null."
        : _reading.Type.IsTemporal && !_reading.KnowsDateOrder && DateText.TryParse(CellText.Trim(cell), false, out _, out _)
            ? $"holds {CellText.Quote(cell)}, whose day and month cannot be told apart."
        : _reading.Doubt is Doubt.NumberStyle ? $"holds {CellText.Quote(cell)}, whose mark may separate thousands or decimals."
        : $"holds {CellText.Quote(cell)}, which does not fit the type {_reading.Type}.";

    private bool TryAppendUnusual(ReadOnlySpan<byte> cell, bool isQuoted)
    {
        var text = CellText.Trim(cell);
        var isBlank = _vector is BytesVector ? cell.IsEmpty && !isQuoted : text.IsEmpty;
        if (isBlank || (_reading.Converts && CellText.IsNullMarker(text)))
        {
            if (_reading.IsNullable)
                _vector.AppendNull();
            return _reading.IsNullable;
        }

        switch (_vector)
        {
            case BytesVector bytes when text.IsEmpty || _reading.Doubt != Doubt.NoValues:
                bytes.Append(cell);
                return true;
            case FixedVector<long> values when _vector.Type.IsTemporal:
                return TryAppendDate(values, text);
            case FixedVector<long> values when _vector.Type.Kind == TypeKind.Boolean:
                return TryAppendBoolean(values, text);
            case { Type.IsNumeric: true }:
                return _reading.Converts && CellText.TrySplitCurrency(text, out var amount, out var negative, out _)
                    ? TryAppendNumber(amount, negative)
                    : TryAppendNumber(text, negate: false);
            default:
                return false;
        }
    }

    private bool TryAppendBoolean(FixedVector<long> values, ReadOnlySpan<byte> text)
    {
        var isBit = _reading.IsDeclared && text is [(byte)'0' or (byte)'1'];
        if (!CellText.TryParseBoolean(text, out var value) && !isBit)
            return false;
        values.Append(value || text[0] == '1' ? 1 : 0);
        return true;
    }

    private bool TryAppendDate(FixedVector<long> values, ReadOnlySpan<byte> text)
    {
        if (_reading.IsDeclared && text.Length == 8 && !text.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
            return TryAppendDate(values, [.. text[..4], (byte)'-', .. text[4..6], (byte)'-', .. text[6..]]);
        var fits = DateText.TryParse(text, _reading.MonthFirst, out var micros, out var hasTime);
        if (!_reading.KnowsDateOrder && text.Length >= 8 && text[..4].ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            // Only a declared type may take the one order that fits; an inferred one must look at the whole column again.
            var fitsOther = DateText.TryParse(text, !_reading.MonthFirst, out var other, out var otherHasTime);
            var agree = fits && fitsOther && other == micros;
            (micros, hasTime) = fits ? (micros, hasTime) : (other, otherHasTime);
            fits = agree || (_reading.IsDeclared && fits != fitsOther);
        }

        var isDate = _vector.Type.Kind == TypeKind.Date;
        if (!fits || (isDate && (micros % TimeSpan.MicrosecondsPerDay != 0 || (hasTime && !_reading.IsDeclared))))
            return false;
        values.Append(isDate ? micros / TimeSpan.MicrosecondsPerDay : micros);
        return true;
    }

    private bool TryAppendNumber(ReadOnlySpan<byte> text, bool negate)
    {
        if (_reading.Doubt == Doubt.NumberStyle && text.ContainsAny((byte)',', (byte)'.'))
            return false;
        if (_vector is FixedVector<double> doubles)
        {
            if (!NumberText.TryParseDouble(text, _reading.DecimalComma, exact: !_reading.IsDeclared, out var real, out var marks)
                || !Allows(marks))
            {
                return false;
            }

            var stored = _vector.Type.Kind == TypeKind.Float ? (float)real : real;
            if (double.IsFinite(real) && !double.IsFinite(stored))
                return false;
            doubles.Append(negate ? -stored : stored);
            return true;
        }

        if (!TryParseExact(text, out var number) || !Allows(number.Marks) || !TryRescale(number, out var value))
            return false;

        value = negate ? -value : value;
        if (value > _largest || value < (_vector.Type.IsInteger ? -_largest - 1 : -_largest))
            return false;
        if (_vector is FixedVector<Int128> wide)
            wide.Append(value);
        else
            _numbers!.Append((long)value);
        return true;
    }

    /// <summary>Only an amount takes an exponent: among whole numbers, <c>12E3</c> is a code or an id that a spreadsheet has cut.</summary>
    private bool TryParseExact(ReadOnlySpan<byte> text, out ParsedNumber number)
    {
        var mark = _reading.IsDeclared && _scale > 0 ? text.IndexOfAny((byte)'e', (byte)'E') : -1;
        if (mark < 0)
            return NumberText.TryParse(text, _reading.DecimalComma, out number);
        if (!NumberText.TryParse(text[..mark], _reading.DecimalComma, out number)
            || !sbyte.TryParse(text[(mark + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var exponent))
        {
            return false;
        }

        number = number with { Scale = number.Scale - exponent, IntegerDigits = number.IntegerDigits + exponent };
        return Math.Abs(number.Scale - _scale) <= DataType.MaxPrecision;
    }

    private bool Allows(NumberMarks marks) =>
        (_reading.AllowsLeadingZeros || !marks.HasFlag(NumberMarks.LeadingZero))
            && (_reading.AllowsPlus || !marks.HasFlag(NumberMarks.Plus));

    private bool TryRescale(ParsedNumber number, out Int128 value)
    {
        if (number.Scale > _scale)
        {
            (value, var lost) = Int128.DivRem(number.Unscaled, NumberText.PowerOfTen(number.Scale - _scale));
            return _reading.IsDeclared && lost == 0;
        }

        value = number.Unscaled * NumberText.PowerOfTen(_scale - number.Scale);
        return number.IntegerDigits + _scale <= DataType.MaxPrecision;
    }
}
