using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>
/// Builds the queries that writing statements amount to. The user's nodes are shared and never changed, since a loop runs them again.
/// </summary>
internal static class Trees
{
    public static ScalarExpression One => new IntegerLiteral { Value = "1" };

    public static ColumnReferenceExpression Column(params string[] parts)
    {
        var name = new MultiPartIdentifier();
        foreach (var part in parts)
            name.Identifiers.Add(new Identifier { Value = part, QuoteType = QuoteType.SquareBracket });
        return new ColumnReferenceExpression { ColumnType = ColumnType.Regular, MultiPartIdentifier = name };
    }

    public static QuerySpecification Query(
        IEnumerable<ScalarExpression> values, IEnumerable<TableReference> from, BooleanExpression? where, TopRowFilter? top = null)
    {
        var query = new QuerySpecification
        {
            TopRowFilter = top,
            WhereClause = where is null ? null : new WhereClause { SearchCondition = where },
        };
        foreach (var value in values)
            query.SelectElements.Add(new SelectScalarExpression { Expression = value });
        foreach (var table in from)
            (query.FromClause ??= new FromClause()).TableReferences.Add(table);
        return query;
    }

    public static SelectStatement Select(QueryExpression query, StatementWithCtesAndXmlNamespaces around)
    {
        var select = new SelectStatement { QueryExpression = query, WithCtesAndXmlNamespaces = around.WithCtesAndXmlNamespaces };
        foreach (var hint in around.OptimizerHints)
            select.OptimizerHints.Add(hint);
        return select;
    }

    public static BooleanExpression? And(params IEnumerable<BooleanExpression?> conditions) => conditions.OfType<BooleanExpression>()
        .Select(BooleanExpression (condition) => new BooleanParenthesisExpression { Expression = condition })
        .Aggregate((BooleanExpression?)null, (left, right) => left is null ? right
            : new BooleanBinaryExpression
            {
                FirstExpression = left,
                BinaryExpressionType = BooleanBinaryExpressionType.And,
                SecondExpression = right
            });

    /// <summary>True also where the condition is unknown, unlike NOT.</summary>
    public static BooleanExpression IsNotTrue(BooleanExpression condition) => new BooleanIsNullExpression
    {
        Expression = new SearchedCaseExpression
        {
            WhenClauses = { new SearchedWhenClause { WhenExpression = condition, ThenExpression = One } },
        },
    };

    public static BooleanExpression NoRowOf(TableReference table, BooleanExpression condition) => new BooleanNotExpression
    {
        Expression = new ExistsPredicate { Subquery = new ScalarSubquery { QueryExpression = Query([One], [table], condition) } },
    };

    public static ScalarExpression ParseScalar(string text) =>
        ((PrintStatement)TSqlSyntax.Parse($"PRINT {text}").Batches[0].Statements[0]).Expression;
}
