using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>Conditions. Text compares by its collation.</summary>
internal static class Predicates
{
    public static string Test(this Scope scope, BooleanExpression condition)
    {
        ScalarExpressions.GuardDepth(condition);
        return condition.Placing(() => condition switch
        {
            BooleanParenthesisExpression inner => scope.Test(inner.Expression),
            BooleanNotExpression not => Not(true, scope.Test(not.Expression)),
            BooleanBinaryExpression pair => Chain(scope, pair),
            BooleanIsNullExpression test => Not(test.IsNot, $"({scope.Bind(test.Expression).Sql} IS NULL)"),
            BooleanComparisonExpression pair =>
                Compare(scope.Bind(pair.FirstExpression), Operator(pair.ComparisonType), scope.Bind(pair.SecondExpression)),
            DistinctPredicate pair =>
                Not(pair.IsNot, Compare(scope.Bind(pair.FirstExpression), "IS DISTINCT FROM", scope.Bind(pair.SecondExpression))),
            BooleanTernaryExpression range => Between(scope, range),
            InPredicate { Subquery: { } rows } test => Not(test.NotDefined, Quantified(scope, test.Expression, "=", "ANY", rows)),
            InPredicate test => Not(test.NotDefined, In([scope.Bind(test.Expression), .. test.Values.Select(value => scope.Bind(value))])),
            SubqueryComparisonPredicate test => Quantified(
                scope, test.Expression, Operator(test.ComparisonType), test.SubqueryComparisonPredicateType.ToString(), test.Subquery),
            ExistsPredicate test => $"(EXISTS {scope.Query(test.Subquery.QueryExpression).From})",
            LikePredicate like => Not(like.NotDefined, LikePatterns.Test(
                scope.Bind(like.FirstExpression), scope.Bind(like.SecondExpression),
                like.EscapeExpression is { } mark ? scope.Bind(mark) : null)),
            _ => throw condition.Unsupported(),
        });
    }

    public static string Compare(TypedSql left, string comparison, TypedSql right)
    {
        var type = ComparedAs([left, right]);
        return $"({Operand(left, type, comparison)} {comparison} {Operand(right, type, comparison)})";
    }

    /// <summary>The operands of a chain of AND, or of OR, which can be too long to recurse over.</summary>
    public static IEnumerable<BooleanExpression> Operands(BooleanExpression condition, BooleanBinaryExpressionType joint)
    {
        var left = new Stack<BooleanExpression>([condition]);
        while (left.TryPop(out var next))
        {
            if (next is BooleanParenthesisExpression inner)
            {
                left.Push(inner.Expression);
            }
            else if (next is BooleanBinaryExpression pair && pair.BinaryExpressionType == joint)
            {
                left.Push(pair.SecondExpression);
                left.Push(pair.FirstExpression);
            }
            else
            {
                yield return next;
            }
        }
    }

    private static SqlType ComparedAs(IEnumerable<TypedSql> values) => values.Select(value => value.Type).Aggregate(SqlType.Common);

    private static string Operand(TypedSql value, SqlType type, string comparison)
    {
        // DuckDB compares exact numbers of any two types without loss, and a column without a cast is quicker.
        if (value.Type is { IsInteger: true } or { Kind: SqlKind.Decimal } && type is { IsInteger: true } or { Kind: SqlKind.Decimal })
            return value.Sql;
        var converted = Conversions.Implicit(value, type.IsText ? SqlType.Text : type) with { Type = type };
        return comparison is "<" or "<=" or ">" or ">=" ? Collation.SortKey(converted) : Collation.Key(converted);
    }

    private static string Not(bool isNegated, string condition) => isNegated ? $"(NOT {condition})" : condition;

    private static string Chain(Scope scope, BooleanBinaryExpression last) =>
        $"({string.Join($" {last.BinaryExpressionType} ", Operands(last, last.BinaryExpressionType).Select(scope.Test))})";

    private static string Between(Scope scope, BooleanTernaryExpression range)
    {
        var value = scope.Bind(range.FirstExpression);
        return Not(
            range.TernaryExpressionType == BooleanTernaryExpressionType.NotBetween,
            $"({Compare(value, ">=", scope.Bind(range.SecondExpression))} AND {Compare(value, "<=", scope.Bind(range.ThirdExpression))})");
    }

    private static string In(List<TypedSql> values)
    {
        var type = ComparedAs(values);
        return $"({Operand(values[0], type, "=")} IN ({string.Join(", ", values.Skip(1).Select(value => Operand(value, type, "=")))}))";
    }

    private static string Quantified(Scope scope, ScalarExpression tested, string comparison, string quantifier, ScalarSubquery subquery)
    {
        var value = scope.Bind(tested);
        var rows = scope.Subquery(subquery, column =>
        {
            var type = ComparedAs([value, column]);
            return new TypedSql(Operand(column, type, comparison), type);
        });
        return $"({Operand(value, rows.Type, comparison)} {comparison} {quantifier} {rows.Sql})";
    }

    private static string Operator(BooleanComparisonType comparison) => comparison switch
    {
        BooleanComparisonType.Equals => "=",
        BooleanComparisonType.GreaterThan => ">",
        BooleanComparisonType.LessThan => "<",
        BooleanComparisonType.GreaterThanOrEqualTo or BooleanComparisonType.NotLessThan => ">=",
        BooleanComparisonType.LessThanOrEqualTo or BooleanComparisonType.NotGreaterThan => "<=",
        BooleanComparisonType.NotEqualToBrackets or BooleanComparisonType.NotEqualToExclamation => "<>",
        _ => throw TSqlSyntax.Refusal($"The comparison {comparison}"),
    };
}
