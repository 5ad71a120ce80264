using IngestStudio.Databases.Dialects;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Databases.Reading;

/// <summary>Finds a type that holds every value seen of one column: its own, a decimal of a greater scale, or text.</summary>
internal sealed class ColumnSurvey(SourceColumn column)
{
    private readonly ColumnVector _trial = ColumnVector.Create(column.ItemType);
    private ValueAppender? _appender;
    private int _digits;
    private int _scale;
    private bool _hasOddShape;
    private string? _misfit;

    public SourceColumn Result => this switch
    {
        { _hasOddShape: true } => column with { Type = DataType.Text, HasOpenScale = false },
        { _misfit: not null } => column.WithItems(DataType.Text) with { HasOpenScale = false },
        _ when column.HasOpenScale && !column.IsDeclared => column.WithItems(DataType.Decimal(
            DataType.MaxPrecision, Math.Min(Math.Max(_scale, column.ItemType.Scale), DataType.MaxPrecision - _digits))),
        _ => column,
    };

    /// <summary>Why the column became text, if it did.</summary>
    public string? Remark => _misfit is null ? null
        : $"{CellText.Quote(column.Name)} is read as text, because {CellText.Quote(_misfit)} does not fit the type {column.Type}. "
            + "A query can convert such values.";

    public void See(object? value)
    {
        if (value is null || column.IsDeclared)
            return;
        if (value is not PostgresArray array || column.Type.Kind != TypeKind.Array)
        {
            SeeItem(value);
        }
        else if (array.Items is null)
        {
            (_hasOddShape, _misfit) = (true, array.Text);
        }
        else
        {
            foreach (var item in array.Items.OfType<object>())
                SeeItem(item);
        }
    }

    private void SeeItem(object value)
    {
        if (_misfit is not null || _trial is BytesVector)
            return;
        _trial.Truncate(0);
        if (!(column.HasOpenScale ? Measure(ValueAppender.Spell(value)) : (_appender ??= new(_trial)).TryAppend(value)))
            _misfit = ValueAppender.Spell(value);
    }

    private bool Measure(ReadOnlySpan<char> number)
    {
        number = number.TrimStart('-').TrimStart('0');
        var point = number.IndexOf('.');
        _digits = Math.Max(_digits, point < 0 ? number.Length : point);
        _scale = Math.Max(_scale, point < 0 ? 0 : number[(point + 1)..].TrimEnd('0').Length);
        return number is not ("NaN" or "Infinity") && _digits + _scale <= DataType.MaxPrecision;
    }
}
