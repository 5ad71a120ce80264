using System.Globalization;
using System.Text.RegularExpressions;
using IngestStudio.Delta;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>
/// Leaves out the files in which WHERE can find no row. A condition on partition columns, <c>filepath(n)</c> or <c>filename()</c> is
/// run by DuckDB over one row for each file, so it means just what it means in the query.
/// </summary>
internal static partial class FileChoice
{
    /// <summary>The SQL of the FROM clause, with scans of fewer files.</summary>
    public static string Narrow(Scope rows, FromSql from, BooleanExpression? where)
    {
        var (sql, context) = (from.Sql, rows.Translation.Context);
        foreach (var relation in from.Relations)
        {
            if (where is null || relation.Origin is not { Files: { Count: > 1 } files } origin)
                continue;
            var conditions = Predicates.Operands(where, BooleanBinaryExpressionType.And).Where(IsRepeatable).ToList();
            var verdicts = Judge(context, origin, [.. conditions.Select(rows.Test).Where(test => IsPerFile(test, origin))]);
            var statistics = files is { IsAsStored: true, Data: DeltaDataset }
                ? new RowFilter.And([.. conditions.Select(new StatisticsFilter(rows, relation, files).Of)])
                : RowFilter.All;
            sql = sql.Replace(files.Scan, context.Scan(files.Only(file => verdicts?[file] != '0', statistics)), StringComparison.Ordinal);
        }

        return sql;
    }

    /// <summary>Whether the SQL has the same value whenever it runs, and names no column.</summary>
    public static bool IsFixed(string sql) => !Column().IsMatch(sql) && !Changing().IsMatch(sql);

    // Translating a subquery again would open its files again, and RAND draws its number when it is translated.
    private static bool IsRepeatable(BooleanExpression condition) =>
        condition is { FirstTokenIndex: >= 0, ScriptTokenStream: { } tokens }
        && !tokens.Take(condition.FirstTokenIndex..(condition.LastTokenIndex + 1))
            .Any(token => token.TokenType == TSqlTokenType.Select || token.Text.Trim('[', ']', '"').Is("RAND"));

    // A string that looks like a column only makes this more cautious.
    private static bool IsPerFile(string sql, RelationOrigin origin) => !Changing().IsMatch(sql)
        && Column().Matches(sql) is { Count: > 0 } columns
        && columns.All(column => column.Groups[1].Value == origin.Alias
            && int.TryParse(column.Groups[2].Value, CultureInfo.InvariantCulture, out var position)
            && position < origin.Files.Sources.Count && origin.Files.IsPerFile(position));

    /// <summary>For each file 1 if the tests hold, else 0; null if that is not known.</summary>
    private static string? Judge(ITSqlContext context, RelationOrigin origin, List<string> tests)
    {
        if (tests.Count == 0)
            return null;
        var files = origin.Sql.Replace(origin.Files.Scan, context.Scan(origin.Files.RowPerFile()), StringComparison.Ordinal);
        try
        {
            // One thread reads the one batch, so the rows keep their order.
            return context.ValueOf($"SELECT string_agg(CASE WHEN {string.Join(" AND ", tests)} THEN '1' ELSE '0' END, '') FROM {files}");
        }
        catch (QueryException)
        {
            // A value did not convert. Whether that is an error is for the query itself to say.
            return null;
        }
    }

    [GeneratedRegex(@"\b(t[0-9]+)\.c([0-9]+)\b")]
    private static partial Regex Column();

    [GeneratedRegex(@"\b(uuid|random|now)\(\)")]
    private static partial Regex Changing();
}
