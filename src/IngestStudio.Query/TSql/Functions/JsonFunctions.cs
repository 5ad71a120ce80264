using IngestStudio.Query.Syntax;
using Microsoft.SqlServer.TransactSql.ScriptDom;
using static IngestStudio.Query.TSql.Functions;
using static IngestStudio.Query.TSql.Template;

namespace IngestStudio.Query.TSql;

internal static class JsonFunctions
{
    private static readonly SqlType Document = SqlType.NVarChar(SqlType.Max);

    /// <summary>Null if the function is not one of these.</summary>
    public static TypedSql? Bind(Call call) => call.Name switch
    {
        "ISJSON" => Typed(SqlType.Int, @"json_valid($0) AND regexp_matches($0, '^\s*[\[{]') OR ($0 IS NULL AND NULL)", call.Text(0)),
        "JSON_PATH_EXISTS" => Typed(SqlType.Int, "json_exists($0, $1)", call.Text(0), call.Text(1)),
        "STRING_ESCAPE" when call.Constant(1).Is("json") =>
            Typed(Document, @"replace(CAST(to_json($0) AS VARCHAR)[2:-2], '/', '\/')", call.Text(0)),
        "JSON_VALUE" => new(Extract(call.Text(0), call[1], wantsJson: false), SqlType.NVarChar(4000)),
        "JSON_QUERY" => new(Extract(call.Text(0), call.Count > 1 ? call[1] : ScalarExpressions.Text("$"), wantsJson: true), Document),
        _ => null,
    };

    /// <summary>OPENJSON.</summary>
    public static TableSql Open(Scope scope, OpenJsonTableReference json)
    {
        var path = json.RowPattern is null ? ScalarExpressions.Text("$") : scope.Bind(json.RowPattern);
        var source = $"(SELECT {Extract(Conversions.ToText(scope.Bind(json.Variable)).Sql, path, wantsJson: true)} AS doc)";
        if (json.SchemaDeclarationItems.Count == 0)
        {
            var members =
                "SELECT unnest(if(doc[1] = '[', CAST(range(CAST(json_array_length(doc) AS BIGINT)) AS VARCHAR[]), json_keys(doc))) AS tag, "
                + $"unnest(if(doc[1] = '[', json_extract(doc, '$[*]'), json_extract(doc, '$.*'))) AS item FROM {source}";
            const string Kind =
                "CASE json_type(item) WHEN 'NULL' THEN 0 WHEN 'VARCHAR' THEN 1 WHEN 'BOOLEAN' THEN 3 "
                + "WHEN 'ARRAY' THEN 4 WHEN 'OBJECT' THEN 5 ELSE 2 END";
            return new TableSql(
                $"(SELECT tag, json_extract_string(item, '$'), {Kind} FROM ({members}))",
                [new("key", SqlType.NVarChar(4000) with { Collation = new(false, false, true, false) }), new("value", Document),
                    new("type", SqlType.Int)]);
        }

        var columns =
            json.SchemaDeclarationItems.Select(item => (item.AsJson, item.Mapping, Column: ColumnOf(item.ColumnDefinition))).ToList();
        var values = columns.Select(item => Conversions.Cast(
            new TypedSql(
                Extract("item", item.Mapping is null ? PathTo(item.Column.Name) : scope.Bind(item.Mapping), item.AsJson), SqlType.Text),
            item.Column.Type).Sql);
        return new TableSql(
            $"(SELECT {SelectList(values)} FROM (SELECT unnest(if(doc[1] = '[', CAST(json_extract(doc, '$[*]') AS VARCHAR[]), "
                + $"list_filter([doc], lambda one: one IS NOT NULL))) AS item FROM {source}))",
            columns.ConvertAll(item => item.Column));
    }

    public static TypedColumn ColumnOf(ColumnDefinitionBase column) => new(
        column.ColumnIdentifier.Value,
        SqlType.From(column.DataType) is { IsText: true } text && column.Collation is { } name
            ? text with { Collation = Collation.From(name) }
            : SqlType.From(column.DataType));

    /// <summary>The text at a path, which is lax unless it says strict.</summary>
    /// <param name="wantsJson">Whether objects and arrays are wanted, or scalars. Null takes both.</param>
    public static string Extract(string document, TypedSql path, bool? wantsJson)
    {
        var written = path.Constant?.Trim();
        var isStrict = written?.StartsWith("strict", StringComparison.OrdinalIgnoreCase) == true;
        var steps = written is null ? $@"regexp_replace({Conversions.ToText(path).Sql}, '^\s*lax\s+', '')"
            : written.IndexOf('$') is >= 0 and var start && !written.EndsWith('*') && !written.Contains("[*]", StringComparison.Ordinal)
                ? SqlText.Literal(written[start..])
                : throw new QueryException($"The JSON path '{written}' is not properly formatted.");
        var fits = wantsJson is null ? "IS NOT NULL" : $"{(wantsJson.Value ? "IN" : "NOT IN")} ('OBJECT', 'ARRAY')";
        var missing = isStrict ? " WHEN $0 IS NOT NULL THEN error('Property cannot be found on the specified JSON path: ' || $1)" : "";
        return Fill($"CASE WHEN json_type($0, $1) {fits} THEN json_extract_string($0, $1){missing} END", document, steps);
    }

    private static TypedSql PathTo(string name) =>
        ScalarExpressions.Text(
            $"$.\"{name.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"");
}
