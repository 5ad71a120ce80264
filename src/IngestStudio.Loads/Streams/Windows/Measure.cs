using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads.Streams;

/// <summary>One aggregate of one group in one window, so far.</summary>
internal struct Running
{
    /// <summary>An integer, an unscaled decimal, or the bits of a double.</summary>
    public Int128 Number;

    /// <summary>How many values have gone in.</summary>
    public long Count;

    /// <summary>The least or greatest text.</summary>
    public byte[]? Bytes;

    public double Real
    {
        readonly get => BitConverter.Int64BitsToDouble((long)Number);
        set => Number = BitConverter.DoubleToInt64Bits(value);
    }
}

/// <summary>An aggregate, bound to its column.</summary>
internal sealed class Measure
{
    private readonly WindowFunction _function;
    private readonly int _column;
    private readonly DataType _input;
    private readonly bool _isReal;
    private readonly Int128 _highest;
    private readonly Int128 _lowest;

    /// <param name="column">-1 counts rows.</param>
    /// <exception cref="LoadException">The function does not take the column's type.</exception>
    public Measure(WindowAggregate aggregate, Schema rows, int column)
    {
        (_function, _column, _input) = (aggregate.Function, column, column < 0 ? DataType.Long : rows[column].Type);
        if (_function != WindowFunction.Count && (IsSum ? !_input.IsNumeric : _input.IsNested))
        {
            throw new LoadException(
                $"{CellText.Quote(rows[column].Name)} is {_input}, which has no {aggregate.FunctionName}. Cast it in a step.");
        }

        _isReal = _input.Kind is TypeKind.Float or TypeKind.Double;
        Output = new Column(aggregate.ColumnName, _function switch
        {
            WindowFunction.Min or WindowFunction.Max => _input,
            WindowFunction.Count => DataType.Long,
            _ when _isReal || _function == WindowFunction.Avg => DataType.Double,
            _ => _input.IsInteger ? DataType.Long : DataType.Decimal(DataType.MaxPrecision, _input.Scale),
        });
        _highest = Output.Type == DataType.Long ? long.MaxValue : NumberText.PowerOfTen(DataType.MaxPrecision) - 1;
        _lowest = Output.Type == DataType.Long ? long.MinValue : -_highest;
    }

    public Column Output { get; }

    private bool IsSum => _function is WindowFunction.Sum or WindowFunction.Avg;

    /// <exception cref="LoadException">A sum overflows.</exception>
    public void Add(ref Running running, ColumnVector[] vectors, int row)
    {
        if (_column >= 0 && vectors[_column].IsNull(row))
            return;
        if (IsSum)
            Sum(ref running, vectors[_column], row);
        else if (_function != WindowFunction.Count)
            KeepExtreme(ref running, vectors[_column], row);
        running.Count++;
    }

    public void AppendResult(in Running running, ColumnVector output)
    {
        switch (output)
        {
            case FixedVector<long> counts when _function == WindowFunction.Count:
                counts.Append(running.Count);
                break;
            case not null when running.Count == 0:
                output.AppendNull();
                break;
            case FixedVector<double> reals:
                // One division, so that it rounds once.
                var divisor = _function == WindowFunction.Avg ? running.Count * Math.Pow(10, _input.Scale) : 1;
                reals.Append((_isReal ? running.Real : (double)running.Number) / divisor);
                break;
            case FixedVector<long> longs:
                longs.Append((long)running.Number);
                break;
            case FixedVector<Int128> wide:
                wide.Append(running.Number);
                break;
            case BytesVector text:
                text.Append(running.Bytes);
                break;
        }
    }

    private static Int128 Exact(ColumnVector vector, int row) =>
        vector is FixedVector<long> longs ? longs[row] : ((FixedVector<Int128>)vector)[row];

    private void Sum(ref Running running, ColumnVector vector, int row)
    {
        if (_isReal)
        {
            running.Real += ((FixedVector<double>)vector)[row];
            return;
        }

        var value = Exact(vector, row);
        running.Number = (value > 0 ? running.Number <= _highest - value : running.Number >= _lowest - value)
            ? running.Number + value
            : throw Overflow();
    }

    private LoadException Overflow() => new($"The sum for {CellText.Quote(Output.Name)} is too large for "
        + (Output.Type == DataType.Long ? "a long. Cast its column to decimal(38,0)" : "38 digits. Cast its column to double")
        + " and reset the stream, or filter the row out.");

    private void KeepExtreme(ref Running running, ColumnVector vector, int row)
    {
        var order = vector switch
        {
            BytesVector text => text[row].SequenceCompareTo(running.Bytes),

            // Negated twice, so that NaN is the greatest, as in Spark.
            FixedVector<double> reals => (-running.Real).CompareTo(-reals[row]),
            _ => Exact(vector, row).CompareTo(running.Number),
        };
        if (running.Count > 0 && (_function == WindowFunction.Min ? order >= 0 : order <= 0))
            return;
        switch (vector)
        {
            case BytesVector text:
                running.Bytes = running.Bytes?.Length == text[row].Length ? running.Bytes : new byte[text[row].Length];
                text[row].CopyTo(running.Bytes);
                break;
            case FixedVector<double> reals:
                running.Real = reals[row];
                break;
            default:
                running.Number = Exact(vector, row);
                break;
        }
    }
}
