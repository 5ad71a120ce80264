using IngestStudio.Formats.Columns;
using IngestStudio.Query.Native;
using IngestStudio.Query.Syntax;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>
/// Turns T-SQL's syntax trees into DuckDB's SQL that gives T-SQL's answers. Each method throws <see cref="QueryException"/>.
/// </summary>
internal sealed class Translator(ITSqlContext context)
{
    /// <param name="numbered">The queries within it that pass on <see cref="TypedColumn.RowNumber"/> from their one table.</param>
    public TranslatedQuery Select(SelectStatement statement, IReadOnlyList<QuerySpecification>? numbered = null)
    {
        var hint = statement.OptimizerHints.OfType<LiteralOptimizerHint>().FirstOrDefault(
            hint => hint.HintKind == OptimizerHintKind.MaxRecursion);
        var translation = new Translation(context)
        {
            MaxRecursion = int.TryParse(hint?.Value.Value, out var most) ? most : Translation.UsualRecursion,
            Numbered = numbered ?? [],
        };
        var query = CommonTables.Bind(statement, new Scope(translation));
        var names = DuckTypes.DistinctNames(new Schema(query.Columns.Select(column => new Column(column.Name, column.Type.Stored))));
        var values =
            query.Columns.Select((column, i) => $"{Conversions.ToStored(new($"result.c{i}", column.Type))} AS {SqlText.Name(names[i])}");
        return new TranslatedQuery($"SELECT {string.Join(", ", values)} FROM {query.From} AS result", query.Columns);
    }

    public TypedSql Scalar(ScalarExpression expression) => new Scope(new Translation(context)).Bind(expression);

    public string Condition(BooleanExpression expression) => new Scope(new Translation(context)).Test(expression);
}

/// <summary>What the parts of one statement share.</summary>
internal sealed class Translation(ITSqlContext context)
{
    public const int UsualRecursion = 100;
    private int _aliases;

    public ITSqlContext Context => context;

    /// <summary>0 for no limit.</summary>
    public int MaxRecursion { get; init; } = UsualRecursion;

    public IReadOnlyList<QuerySpecification> Numbered { get; init; } = [];

    /// <summary>The SQL of the user functions that have been called, by their text and arguments.</summary>
    public Dictionary<string, string> Calls { get; } = [];

    public string NewAlias() => $"t{++_aliases}";
}
