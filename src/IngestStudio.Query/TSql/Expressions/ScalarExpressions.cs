using System.Runtime.CompilerServices;
using IngestStudio.Query.Syntax;
using Microsoft.SqlServer.TransactSql.ScriptDom;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Finds the type of an expression along with its SQL.</summary>
internal static class ScalarExpressions
{
    public static TypedSql Bind(this Scope scope, ScalarExpression expression)
    {
        GuardDepth(expression);
        if (scope.Grouping?.Match(expression) is { } key)
            return key;
        var value = expression.Placing(() => Translate(scope, expression));
        if (expression is not PrimaryExpression { Collation: { } name })
            return value;
        return value.Type.IsText || value.Type.Kind == SqlKind.Null
            ? value with { Type = value.Type with { Collation = Collation.From(name, isExplicit: true) } }
            : throw name.Error($"Expression type {value.Type} is invalid for COLLATE clause.");
    }

    public static TypedSql Bind(this Scope scope, ScalarExpression expression, SqlType type) =>
        expression.Placing(() => Conversions.Implicit(scope.Bind(expression), type));

    public static TypedSql Text(string text, bool isUnicode = false)
    {
        var length = text.Length > SqlType.LongestText ? SqlType.Max : Math.Max(1, text.Length);
        var sql = string.Join(" || chr(0) || ", text.Split('\0').Select(SqlText.Literal));
        return new TypedSql($"CAST({sql} AS VARCHAR)", isUnicode ? SqlType.NVarChar(length) : SqlType.VarChar(length)) { Constant = text };
    }

    public static void GuardDepth(TSqlFragment node)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw node.Error("The statement is nested too deeply.");
    }

    /// <summary>The values, converted to the type that they have in common.</summary>
    public static List<TypedSql> Unify(IReadOnlyList<TypedSql> values)
    {
        var hasDecimal = values.Any(value => value.Type.Kind == SqlKind.Decimal);
        var type = values.Select(value => hasDecimal ? Arithmetic.DigitsOf(value) : value.Type).Aggregate(SqlType.Common);
        return [.. values.Select(
            value => Conversions.Implicit(value, type.IsText ? type with { Length = SqlType.Max } : type) with { Type = type })];
    }

    public static TypedSql Case(IReadOnlyList<string> conditions, IReadOnlyList<TypedSql> results)
    {
        var values = Unify(results);
        var branches = string.Concat(conditions.Select((condition, i) => $" WHEN {condition} THEN {values[i].Sql}"));
        return new TypedSql($"(CASE{branches}{(values.Count > conditions.Count ? $" ELSE {values[^1].Sql}" : "")} END)", values[0].Type);
    }

    public static TypedSql Subquery(this Scope scope, ScalarSubquery subquery, Func<TypedSql, TypedSql>? select = null)
    {
        var rows = scope.Query(subquery.QueryExpression);
        var alias = scope.Translation.NewAlias();
        var only = rows.Values(alias) is [var column] ? column : throw subquery.Error("Only one column can be selected in this subquery.");
        var value = select?.Invoke(only) ?? only;
        return new TypedSql($"(SELECT {value.Sql} FROM {rows.From} AS {alias})", value.Type);
    }

    private static TypedSql Translate(Scope scope, ScalarExpression expression) => expression switch
    {
        Literal literal => Constant(literal),
        ColumnReferenceExpression column => scope.Resolve(column),
        VariableReference variable =>
            Variable(scope, variable.Name) ?? throw variable.Error($"Must declare the scalar variable {variable.Name}."),
        GlobalVariableExpression variable => Variable(scope, variable.Name) ?? throw variable.Unsupported(variable.Name),
        ParenthesisExpression inner => scope.Bind(inner.Expression),
        UnaryExpression unary => Arithmetic.Unary(unary.UnaryExpressionType, scope.Bind(unary.Expression)),
        BinaryExpression pair =>
            Arithmetic.Binary(scope.Bind(pair.FirstExpression), pair.BinaryExpressionType, scope.Bind(pair.SecondExpression)),
        ScalarSubquery subquery => scope.Subquery(subquery),
        SearchedCaseExpression choice =>
            Case([.. choice.WhenClauses.Select(when => scope.Test(when.WhenExpression))], Results(scope, choice, choice.WhenClauses)),
        SimpleCaseExpression choice => SimpleCase(scope, choice),
        IIfCall choice => Case([scope.Test(choice.Predicate)], [scope.Bind(choice.ThenExpression), scope.Bind(choice.ElseExpression)]),
        CoalesceExpression first => Coalesce(Unify([.. first.Expressions.Select(value => scope.Bind(value))])),
        NullIfExpression pair => NullIf(scope.Bind(pair.FirstExpression), scope.Bind(pair.SecondExpression)),
        CastCall cast => Cast(scope, cast.Parameter, cast.DataType, null, mayFail: true),
        TryCastCall cast => Cast(scope, cast.Parameter, cast.DataType, null, mayFail: false),
        ConvertCall cast => Cast(scope, cast.Parameter, cast.DataType, cast.Style, mayFail: true),
        TryConvertCall cast => Cast(scope, cast.Parameter, cast.DataType, cast.Style, mayFail: false),
        LeftFunctionCall call => Functions.Scalar(scope, call, "LEFT", call.Parameters),
        RightFunctionCall call => Functions.Scalar(scope, call, "RIGHT", call.Parameters),
        ParameterlessCall { ParameterlessCallType: ParameterlessCallType.CurrentTimestamp } call =>
            Functions.Scalar(scope, call, "GETDATE", []),
        ParameterlessCall { ParameterlessCallType: not ParameterlessCallType.CurrentDate } call =>
            Functions.Scalar(scope, call, "USER_NAME", []),
        AtTimeZoneCall at => Offsets.AtTimeZone(scope.Bind(at.DateValue), scope.Bind(at.TimeZone)),
        FunctionCall call => Functions.Bind(scope, call),
        _ => throw expression.Unsupported(),
    };

    private static TypedSql? Variable(Scope scope, string name) =>
        scope.FindVariable(name) is { } value
            ? value with { Sql = $"CAST({value.Sql} AS {value.Type.Duck})", IsVariable = true }
            : null;

    private static TypedSql Constant(Literal literal) => literal switch
    {
        NullLiteral => new TypedSql("CAST(NULL AS INTEGER)", SqlType.Null),
        StringLiteral text => Text(text.Value, text.IsNational),
        IdentifierLiteral word => Text(word.Value, isUnicode: true),
        IntegerLiteral when int.TryParse(literal.Value, out _) => Number(literal.Value, SqlType.Int),
        IntegerLiteral or NumericLiteral => Number(literal.Value, DecimalOf(literal)),
        RealLiteral => Number(literal.Value, SqlType.Float),
        MoneyLiteral => Number(string.Concat(literal.Value.Where(c => char.IsAsciiDigit(c) || c is '.' or '-')), SqlType.Money),
        BinaryLiteral =>
            new TypedSql($"unhex({SqlText.Literal(literal.Value[2..])})", new SqlType(SqlKind.VarBinary, (literal.Value.Length - 1) / 2)),
        _ => throw literal.Unsupported(),
    };

    private static TypedSql Number(string text, SqlType type) =>
        new($"CAST({SqlText.Literal(text)} AS {type.Duck})", type) { Constant = text };

    private static SqlType DecimalOf(Literal number)
    {
        var parts = number.Value.TrimStart('-', '+', '0').Split('.');
        var scale = parts.Length > 1 ? parts[1].Length : 0;
        return parts[0].Length + scale is <= 38 and var digits
            ? SqlType.Decimal(Math.Max(1, digits), scale)
            : throw number.Error($"The number {number.Value} has more than 38 digits.");
    }

    private static List<TypedSql> Results(Scope scope, CaseExpression choice, IEnumerable<WhenClause> branches) =>
        [.. branches.Select(
            when => when.ThenExpression).Append(choice.ElseExpression).OfType<ScalarExpression>().Select(value => scope.Bind(value))];

    private static TypedSql SimpleCase(Scope scope, SimpleCaseExpression choice)
    {
        var input = scope.Bind(choice.InputExpression);
        return Case(
            [.. choice.WhenClauses.Select(when => Predicates.Compare(input, "=", scope.Bind(when.WhenExpression)))],
            Results(scope, choice, choice.WhenClauses));
    }

    private static TypedSql Coalesce(List<TypedSql> values) =>
        new($"coalesce({string.Join(", ", values.Select(value => value.Sql))})", values[0].Type);

    private static TypedSql NullIf(TypedSql value, TypedSql other) =>
        new(Fill("CASE WHEN $0 THEN NULL ELSE $1 END", Predicates.Compare(value, "=", other), value.Sql), value.Type);

    private static TypedSql Cast(Scope scope, ScalarExpression value, DataTypeReference target, ScalarExpression? style, bool mayFail)
    {
        var number = style is null ? 0
            : int.TryParse(scope.Bind(style).Constant, out var written)
                ? written : throw style.Unsupported("A style that is not a constant");
        var (source, type) = (scope.Bind(value), SqlType.From(target, defaultLength: 30));
        type = type.IsText ? type with { Collation = source.Type.Collation } : type;
        return Conversions.Cast(source, type, style is null ? null : number, mayFail);
    }
}
