using Microsoft.SqlServer.TransactSql.ScriptDom;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

/// <param name="Alias">Null for a join.</param>
internal sealed record FromSql(string Sql, IReadOnlyList<Relation> Relations, string? Alias = null);

/// <summary>Tables, joins and table functions.</summary>
internal static class FromClauses
{
    public static FromSql From(this Scope scope, IEnumerable<TableReference> tables) =>
        tables.Select(table => (Place: table, Rows: scope.From(table)))
            .Aggregate((left, right) => (right.Place, Join(right.Place, left.Rows, "CROSS JOIN", right.Rows))).Rows;

    public static FromSql From(this Scope scope, TableReference table) => table switch
    {
        NamedTableReference { TableSampleClause: null, TemporalClause: null } named => Named(scope, named.SchemaObject, named.Alias),
        SchemaObjectFunctionTableReference { Parameters: [ColumnReferenceExpression hint] } hinted when IsHint(hint.Text()) =>
            Named(scope, hinted.SchemaObject, hinted.Alias),
        VariableTableReference variable => scope.From(variable.AsNamed()),
        QueryDerivedTable derived =>
            scope.Aliased(scope.Query(derived.QueryExpression).Named(derived.Alias, derived.Columns), derived.Alias),
        InlineDerivedTable rows => scope.Aliased(Values(scope, rows).Named(rows.Alias, rows.Columns), rows.Alias),
        JoinParenthesisTableReference inner => scope.From(inner.Join),
        QualifiedJoin join => Qualified(scope, join),
        UnqualifiedJoin join => Unqualified(scope, join),
        BulkOpenRowset files => OpenRowset.Bind(scope, files),
        OpenJsonTableReference json => scope.Aliased(table.Placing(() => JsonFunctions.Open(scope, json)), json.Alias),
        GlobalFunctionTableReference call => scope.Aliased(Function(scope, call, call.Name.Value, call.Parameters), call.Alias),
        SchemaObjectFunctionTableReference call => scope.Aliased(
            UserFunctions.Table(scope, call) ?? Function(scope, call, call.SchemaObject.BaseIdentifier.Value, call.Parameters),
            call.Alias ?? call.SchemaObject.BaseIdentifier),
        PivotedTableReference pivot => scope.Aliased(table.Placing(() => Pivots.Pivot(scope, pivot)).Named(pivot.Alias, []), pivot.Alias),
        UnpivotedTableReference pivot =>
            scope.Aliased(table.Placing(() => Pivots.Unpivot(scope, pivot)).Named(pivot.Alias, []), pivot.Alias),
        _ => throw table.Unsupported(),
    };

    /// <param name="isStored">Whether the values have their stored types.</param>
    public static FromSql Aliased(this Scope scope, TableSql table, Identifier? name, bool isStored = false, bool hasDepth = false)
    {
        var alias = scope.Translation.NewAlias();
        var values = table.Values(alias).ConvertAll(value => isStored ? Conversions.FromStored(value.Sql, value.Type) : value);
        var sql = $"{table.From} AS {alias}({Columns(table.Columns.Count)})";
        var relation = new Relation(name?.Value ?? "", table.Columns, values)
        {
            Depth = hasDepth ? $"{alias}.depth" : null,
            Origin = table.Files is { } files ? new RelationOrigin(files, alias, sql) : null,
        };
        return new FromSql(sql, [relation], alias);
    }

    private static bool IsHint(string word) => Enum.GetNames<TableHintKind>().Any(word.Is);

    private static FromSql Named(Scope scope, SchemaObjectName name, Identifier? alias)
    {
        if (name.Identifiers is [var only] && scope.CommonTables.TryGetValue(only.Value, out var common))
            return scope.Aliased(common.Table, alias ?? only, hasDepth: common.IsBeingDefined);
        var table = name.Placing(() => scope.Translation.Context.FindTable(name))
            ?? throw name.Error($"Invalid object name '{string.Join('.', name.Identifiers.Select(part => part.Value))}'.");
        return scope.Aliased(table, alias ?? name.BaseIdentifier, isStored: true);
    }

    private static FromSql Join(TSqlFragment place, FromSql left, string join, FromSql right, string condition = "") =>
        right.Relations.FirstOrDefault(
            added => added.Name.Length > 0 && left.Relations.Any(other => other.Name.Is(added.Name))) is { } twice
            ? throw place.Error($"The name '{twice.Name}' is used twice in the FROM clause. Use aliases to tell them apart.")
            : new FromSql(
                $"({left.Sql} {join} {right.Sql}{condition})",
                [.. Side(left, join, "RIGHT"), .. Side(right, join, "LEFT")]);

    // Where an outer join fills in NULLs, a file left out would turn matched rows into unmatched ones, which WHERE may accept.
    private static IEnumerable<Relation> Side(FromSql side, string join, string filledBy) =>
        join.Is($"{filledBy} JOIN") || join.Is("FULL JOIN")
            ? side.Relations.Select(relation => relation with { Origin = null })
            : side.Relations;

    private static FromSql Qualified(Scope scope, QualifiedJoin join)
    {
        ScalarExpressions.GuardDepth(join);
        var (left, right) = (scope.From(join.FirstTableReference), scope.From(join.SecondTableReference));
        var kind = join.QualifiedJoinType.ToString().Replace("Outer", "", StringComparison.Ordinal);
        var condition = scope.Inner([.. left.Relations, .. right.Relations]).Test(join.SearchCondition);

        // DuckDB takes few subqueries in the condition of an outer join, and any within its lateral side.
        return kind == "Left" && right.Alias is { } alias && condition.Contains("(SELECT ", StringComparison.Ordinal)
            ? Join(join, left, "LEFT JOIN", right with { Sql = $"(SELECT * FROM {right.Sql} WHERE {condition}) AS {alias}" }, " ON true")
            : Join(join, left, $"{kind} JOIN", right, $" ON {condition}");
    }

    // DuckDB makes a join lateral by itself where the right side uses the left.
    private static FromSql Unqualified(Scope scope, UnqualifiedJoin join)
    {
        ScalarExpressions.GuardDepth(join);
        var left = scope.From(join.FirstTableReference);
        var right = (join.UnqualifiedJoinType == UnqualifiedJoinType.CrossJoin ? scope : scope.Inner(left.Relations)).From(
            join.SecondTableReference);
        return join.UnqualifiedJoinType == UnqualifiedJoinType.OuterApply
            ? Join(join, left, "LEFT JOIN", right, " ON true")
            : Join(join, left, "CROSS JOIN", right);
    }

    private static TableSql Values(Scope scope, InlineDerivedTable table)
    {
        var rows = table.RowValues.Select(row => row.ColumnValues.Select(value => scope.Bind(value)).ToList()).ToList();
        if (rows.FindIndex(row => row.Count != rows[0].Count) is >= 0 and var odd)
            throw table.RowValues[odd].Error("Each row of a VALUES list must have the same number of columns.");
        var types = rows[0].Select((_, i) => rows.Select(row => row[i].Type).Aggregate(SqlType.Common)).ToList();
        var lists = table.Placing(
            () => rows.ConvertAll(row => string.Join(", ", row.Zip(types, (value, type) => Conversions.Implicit(value, type).Sql))));

        // DuckDB allows subqueries in a SELECT, but not everywhere in VALUES.
        var sql = lists.Exists(list => list.Contains("(SELECT ", StringComparison.Ordinal))
            ? $"(SELECT {string.Join(" UNION ALL SELECT ", lists)})"
            : $"(VALUES ({string.Join("), (", lists)}))";
        return new TableSql(sql, [.. types.Select(type => new TypedColumn("", type))]);
    }

    private static TableSql Function(Scope scope, TableReference place, string name, IList<ScalarExpression> parameters)
    {
        var call = new Call(place, name.ToUpperInvariant(), [.. parameters.Select(parameter => scope.Bind(parameter))]);
        return place.Placing(() => call.Name switch
        {
            "STRING_SPLIT" when call[1].Constant is not (null or [_]) =>
                throw place.Error("The separator of STRING_SPLIT must be one character."),
            "STRING_SPLIT" => new TableSql(
                "(SELECT unnest(parts), generate_subscripts(parts, 1) "
                    + $"FROM (SELECT string_split({call.Text(0)}, {call.Text(1)}) AS parts))",
                [new("value", call.TextType(0)),
                    .. call is { Count: 3 } && call[2].Constant == "1" ? [new("ordinal", SqlType.BigInt)] : (TypedColumn[])[]]),
            "GENERATE_SERIES" when call[0].Type.IsInteger => new TableSql(
                Fill(
                    $"SELECT CAST(unnest(generate_series($0, $1, $2)) AS {call[0].Type.Duck})", call.As(0, SqlType.BigInt),
                    call.As(1, SqlType.BigInt),
                    call.Count > 2 ? call.As(2, SqlType.BigInt) : $"if({call[0].Sql} > {call[1].Sql}, -1, 1)"),
                [new("value", call[0].Type)]),
            _ => throw place.Unsupported($"The table function {name}"),
        });
    }
}
