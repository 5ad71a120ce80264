using System.Globalization;
using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads.Steps;

/// <summary>Converts the vectors of one column.</summary>
internal sealed class ColumnCast
{
    private readonly Column _wanted;
    private readonly ColumnVector? _output;
    private readonly CellParser? _parser;

    public ColumnCast(DataType from, Column wanted)
    {
        _wanted = wanted;
        _output = from == wanted.Type ? null : ColumnVector.Create(wanted.Type);

        // Going through text gives the rules of a declared schema: nothing is rounded or cut.
        if (_output is not null && wanted.Type != DataType.Text && !TypeUnion.Widens(from, wanted.Type))
            _parser = new CellParser(new ColumnReading(wanted.Type) { IsDeclared = true, IsNullable = wanted.IsNullable }, _output);
    }

    public ColumnVector Apply(ColumnVector input, int rows, Action<int, string> reject)
    {
        _output?.Truncate(0);
        for (var row = 0; row < rows && (_output is not null || (!_wanted.IsNullable && input.NullCount > 0)); row++)
        {
            if (input.IsNull(row) && !_wanted.IsNullable)
                reject(row, "is empty, but may not be null.");
            if (_parser is not null && !input.IsNull(row))
                Parse(_parser, input, row, reject);
            else if (_output is not null)
                BatchProjector.AppendWidened(input, row, _output);
        }

        return _output ?? input;
    }

    private void Parse(CellParser parser, ColumnVector input, int row, Action<int, string> reject)
    {
        var text = input is BytesVector bytes ? bytes[row]
            : input.Type == DataType.Boolean && _wanted.Type.IsNumeric ? ((FixedVector<long>)input)[row] == 0 ? "0"u8 : "1"u8
            : Encoding.UTF8.GetBytes(Plain(ValueText.Format(input, row)!, input.Type));

        // No column is at hand to tell whether a comma separates thousands or decimals.
        var isAmbiguous = _wanted.Type.IsNumeric && text.Count((byte)',') == 1 && !text.Contains((byte)'.');
        if (!isAmbiguous && parser.TryAppend(text, isQuoted: true))
            return;
        reject(row, isAmbiguous ? $"holds {CellText.Quote(text)}, whose comma may separate thousands or decimals." : parser.Explain(text));
        _output!.AppendNull();
    }

    /// <summary>A double is written with an exponent when it is large or small, which exact types do not read.</summary>
    private static string Plain(string text, DataType type) => type.Kind is TypeKind.Double or TypeKind.Float && text.Contains('E')
        && decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var exact) && exact != 0
        ? exact.ToString(CultureInfo.InvariantCulture)
        : text;
}
