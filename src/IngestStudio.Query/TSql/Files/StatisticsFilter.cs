using System.Text;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using Microsoft.SqlServer.TransactSql.ScriptDom;
using Order = IngestStudio.Delta.Relation;

namespace IngestStudio.Query.TSql;

/// <summary>What a condition demands of a Delta file's statistics. Whatever is in doubt demands nothing.</summary>
internal sealed class StatisticsFilter(Scope rows, Relation table, TableFiles files)
{
    public RowFilter Of(BooleanExpression condition) => condition switch
    {
        BooleanBinaryExpression { BinaryExpressionType: var joint } when Parts(condition, joint) is var parts =>
            joint == BooleanBinaryExpressionType.And ? new RowFilter.And(parts) : new RowFilter.Or(parts),
        BooleanIsNullExpression test when ColumnOf(test.Expression) is var (column, _) =>
            test.IsNot ? new RowFilter.IsNotNull(column.Name) : new RowFilter.IsNull(column.Name),
        BooleanComparisonExpression pair when OrderOf(pair.ComparisonType) is var (order, mirrored) => new RowFilter.And(
            [Compare(pair.FirstExpression, order, pair.SecondExpression), Compare(pair.SecondExpression, mirrored, pair.FirstExpression)]),
        BooleanTernaryExpression { TernaryExpressionType: BooleanTernaryExpressionType.Between } range => new RowFilter.And(
        [
            Compare(range.FirstExpression, Order.GreaterOrEqual, range.SecondExpression),
            Compare(range.FirstExpression, Order.LessOrEqual, range.ThirdExpression),
        ]),

        // One value's type or collation decides for the whole list, so only plain literals of one kind are judged one by one.
        InPredicate { NotDefined: false, Values: [Literal first, ..] } list
            when list.Values.All(value => value is Literal { Collation: null } literal && literal.LiteralType == first.LiteralType) =>
            new RowFilter.Or([.. list.Values.Select(value => Compare(list.Expression, Order.Equal, value))]),
        _ => RowFilter.All,
    };

    private static (Order Order, Order Mirrored)? OrderOf(BooleanComparisonType comparison) => comparison switch
    {
        BooleanComparisonType.Equals => (Order.Equal, Order.Equal),
        BooleanComparisonType.NotEqualToBrackets or BooleanComparisonType.NotEqualToExclamation => (Order.NotEqual, Order.NotEqual),
        BooleanComparisonType.LessThan => (Order.Less, Order.Greater),
        BooleanComparisonType.GreaterThan => (Order.Greater, Order.Less),
        BooleanComparisonType.LessThanOrEqualTo => (Order.LessOrEqual, Order.GreaterOrEqual),
        BooleanComparisonType.GreaterThanOrEqualTo => (Order.GreaterOrEqual, Order.LessOrEqual),
        _ => null,
    };

    /// <summary>
    /// Statistics are ordered by bytes, where every spelling of an ASCII text lies between its capitals and its small letters, with any
    /// trailing spaces. Only i and k have further capitals (İ and the Kelvin sign), so the upper bound ends at them.
    /// </summary>
    private static RowFilter.And Spellings(string column, string text)
    {
        var small = text.TrimEnd(' ').ToLowerInvariant();
        var beyond = small.AsSpan().IndexOfAny('i', 'k') is >= 0 and var cut ? small[..cut] + '\uFFFD' : small + '!';
        return new RowFilter.And(
        [
            new RowFilter.Compare(column, Order.GreaterOrEqual, small.ToUpperInvariant()),
            new RowFilter.Compare(column, Order.Less, beyond),
        ]);
    }

    private List<RowFilter> Parts(BooleanExpression condition, BooleanBinaryExpressionType joint) =>
        [.. Predicates.Operands(condition, joint).Select(Of)];

    private (Column Stored, SqlType Type)? ColumnOf(ScalarExpression expression) =>
        expression is ColumnReferenceExpression { Collation: null } && rows.Bind(expression) is var value
        && table.Values.ToList().IndexOf(value) is >= 0 and var position && position < files.Sources.Count
        && files.Sources[position] is >= 0 and var source
            ? (files.Data.Schema[source], value.Type)
            : null;

    private RowFilter Compare(ScalarExpression tested, Order order, ScalarExpression other)
    {
        if (ColumnOf(tested) is not var (column, type))
            return RowFilter.All;
        var value = rows.Bind(other);
        if (type.IsText && column.Type == DataType.Text && value.Type.IsText)
        {
            return order == Order.Equal && value.Constant is { } text && Ascii.IsValid(text) && text.Trim().Length > 0
                && type.Collation is not { IgnoresAccents: true } && value.Type.Collation is not { IgnoresAccents: true }
                ? Spellings(column.Name, text)
                : RowFilter.All;
        }

        var comparesAsStored = type.IsInteger
            ? column.Type.IsInteger && value.Type.IsInteger
            : type.Kind == SqlKind.Date && column.Type == DataType.Date && (value.Type.IsText || value.Type.Kind == SqlKind.Date);
        return comparesAsStored && TextOf(value, type) is { } bound ? new RowFilter.Compare(column.Name, order, bound) : RowFilter.All;
    }

    private string? TextOf(TypedSql value, SqlType type)
    {
        try
        {
            return type.IsInteger && value.Constant is { } number ? number
                : !FileChoice.IsFixed(value.Sql) ? null
                : rows.Translation.Context.ValueOf($"SELECT {(type.IsInteger ? value : Conversions.Implicit(value, type)).Sql}");
        }
        catch (QueryException)
        {
            // The query itself reports a value that does not convert.
            return null;
        }
    }
}
