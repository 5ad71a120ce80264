using Microsoft.SqlServer.TransactSql.ScriptDom;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <summary>Finds a function by its name.</summary>
internal static class Functions
{
    private static readonly TypedSql NewId = Typed(new SqlType(SqlKind.UniqueIdentifier), "upper(CAST(uuid() AS VARCHAR))");
    private static readonly TypedSql RandomInt = Typed(SqlType.Int, $"(2 * random() - 1) * {int.MaxValue}");

    public static TypedSql Bind(Scope scope, FunctionCall call)
    {
        var name = call.FunctionName.Value.ToUpperInvariant();
        if (name is "FILENAME" or "FILEPATH")
        {
            var table = (call.CallTarget as MultiPartIdentifierCallTarget)?.MultiPartIdentifier.Identifiers[^1].Value;
            var wildcard = string.Join(", ", call.Parameters.Select(number => scope.Bind(number).Constant ?? "?"));
            return scope.ResolveFileFunction(call, table, $"{name.ToLowerInvariant()}({wildcard})");
        }

        if (call.CallTarget is not null)
            return UserFunctions.Scalar(scope, call);
        if (call.OverClause is not null)
            return Windows.Bind(scope, call, name);
        if (Aggregates.Has(name))
            return Aggregates.Bind(scope, call, name);
        if (name != "TRIM" || call.Parameters.Count < 2)
            return Scalar(scope, call, name, call.Parameters);
        var trim = call.TrimOptions?.Value.ToUpperInvariant() switch { "LEADING" => "LTRIM", "TRAILING" => "RTRIM", _ => name };
        return Scalar(scope, call, trim, [.. call.Parameters.Reverse()]);
    }

    public static TypedSql Scalar(Scope scope, TSqlFragment place, string name, IList<ScalarExpression> parameters)
    {
        if (name is "RAND" or "NEWID" && !scope.Calling.IsEmpty)
            throw place.Error($"{name} cannot be used within a function.");
        var hasPart = name is "DATEADD" or "DATEDIFF" or "DATEDIFF_BIG" or "DATEPART" or "DATENAME" or "DATETRUNC" or "DATE_BUCKET";
        var call = new Call(place, name, [.. parameters.Select((value, i) => hasPart && i == 0 ? DatePart(value) : scope.Bind(value))]);
        return (Logical(call) ?? StringFunctions.Bind(call) ?? DateFunctions.Bind(call, scope.Translation.Context.FirstWeekday)
            ?? MathFunctions.Bind(call) ?? JsonFunctions.Bind(call)) is { } result
            ? call.Checked(result)
            : scope.Translation.Context.CallFunction(name, call.Arguments) ?? throw place.Unsupported($"The function {name}");
    }

    /// <summary>Fills a pattern, and casts the result to the type.</summary>
    public static TypedSql Typed(SqlType type, string pattern, params string[] arguments) =>
        new($"CAST({Fill(pattern, arguments)} AS {type.Duck})", type);

    private static TypedSql DatePart(ScalarExpression part) => ScalarExpressions.Text(part switch
    {
        ColumnReferenceExpression { MultiPartIdentifier.Identifiers: [var name] } => name.Value,
        Literal word => word.Value,
        _ => part.Text(),
    });

    private static TypedSql? Logical(Call call) => call.Name switch
    {
        "ISNULL" when call[0].Type.Kind == SqlKind.Null => call[1],
        "ISNULL" => new($"coalesce({call[0].Sql}, {Conversions.Cast(call[1], call[0].Type).Sql})", call[0].Type),
        "CHOOSE" => ScalarExpressions.Case([.. call.From(1).Select((_, i) => $"{call.Int(0)} = {i + 1}")], call.From(1)),
        "GREATEST" or "LEAST" => Extreme(call.Name, ScalarExpressions.Unify(call.From(0))),
        "ISNUMERIC" => Typed(
            SqlType.Int, "coalesce(trim($0) <> '' AND ($1 IS NOT NULL OR $2 IS NOT NULL), false)",
            call.Text(0), TextConversions.Read(call.Text(0), SqlType.Float), TextConversions.Read(call.Text(0), SqlType.Money)),
        "ISDATE" => Typed(
            SqlType.Int, "coalesce(trim($0) <> '' AND $1 IS NOT NULL, false)",
            call.Text(0), DateConversions.To(Conversions.ToText(call[0]), SqlType.DateTime, null)),
        "NEWID" => NewId,

        // Synapse's checksums are not documented, but that of a new identifier is just a random number.
        "CHECKSUM" or "BINARY_CHECKSUM" when call[0] == NewId => RandomInt,
        "RAND" when call.Count == 1 && call[0] == RandomInt => Typed(SqlType.Float, "random()"),
        _ => null,
    };

    private static TypedSql Extreme(string function, List<TypedSql> values)
    {
        if (!values[0].Type.HasSpellings)
            return new TypedSql($"{function}({string.Join(", ", values.Select(value => value.Sql))})", values[0].Type);
        var pairs = values.Select(value => Fill("CASE WHEN $0 IS NOT NULL THEN [$1, $0] END", value.Sql, Sortable(value)));
        return new TypedSql($"{function}({string.Join(", ", pairs)})[2]", values[0].Type);

        static string Sortable(TypedSql value) => $"CAST({Collation.SortKey(value)} AS VARCHAR)";
    }
}
