using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.Tests.TSql;

/// <summary>One DuckDB for all the cases of a class, with two small tables and the variables @n and @s.</summary>
public sealed class TSqlSession : ITSqlContext, IDisposable
{
    private static readonly Dictionary<string, string> Tables = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sales"] = """
            SELECT * FROM (VALUES (1, 'Oslo', 1, 10.50), (2, 'oslo ', 2, 20.25), (3, 'Bern', 2, 5.00), (4, NULL, NULL, NULL),
                (5, 'ålesund', 7, 1.00))
            AS v(id, city, qty, price)
            """,
        ["cities"] = "SELECT * FROM (VALUES ('OSLO', 'NO'), ('Rome', 'IT')) AS v(name, land)",
    };

    private readonly QuerySession _session;
    private int _scans;

    public TSqlSession() => _session = new QuerySession(Lake.Resolver, limits: new QueryLimits { Threads = 1 });

    internal TempLake Lake { get; } = new();

    internal List<Finding> Warnings { get; } = [];

    int ITSqlContext.FirstWeekday => DateFunctions.Sunday;

    /// <summary>Cells are joined by <c>|</c> and rows by <c>;</c>.</summary>
    public string Run(string sql)
    {
        using var result = _session.Execute(Translate(sql).Sql);
        var rows = new List<string>();
        while (result.Next() is { } batch)
        {
            for (var row = 0; row < batch.RowCount; row++)
                rows.Add(string.Join('|', batch.Schema.Select((_, column) => batch.GetText(row, column) ?? "NULL")));
        }

        return string.Join(';', rows);
    }

    public void Dispose()
    {
        _session.Dispose();
        Lake.Dispose();
    }

    internal TranslatedQuery Translate(string sql) =>
        new Translator(this).Select((SelectStatement)TSqlSyntax.Parse(sql).Batches[0].Statements[0]);

    internal QueryResult Execute(string duckSql) => _session.Execute(duckSql);

    TableSql? ITSqlContext.FindTable(SchemaObjectName name) =>
        Tables.TryGetValue(name.BaseIdentifier.Value, out var query) ? Translate(query).AsTable() : null;

    FunctionStatementBody? ITSqlContext.FindFunction(SchemaObjectName name) => null;

    TypedSql? ITSqlContext.FindVariable(string name) => name switch
    {
        "@n" => new TypedSql("2", SqlType.Int),
        "@s" => new TypedSql("'o%'", SqlType.VarChar(10)),
        _ => null,
    };

    TypedSql? ITSqlContext.CallFunction(string name, IReadOnlyList<TypedSql> arguments) => null;

    LakeLocation ITSqlContext.Locate(string path, string? dataSource) =>
        Lake.Resolver.Resolve(dataSource is null ? path : $"{dataSource}/{path}");

    void ITSqlContext.Warn(Finding finding) => Warnings.Add(finding);

    Action<Finding> ITSqlContext.KeepRejected(string folder, string? dataSource) => throw new NotSupportedException();

    string? ITSqlContext.ValueOf(string sql)
    {
        using var result = _session.Execute(sql);
        return result.Next()?.GetText(0, 0);
    }

    string ITSqlContext.Scan(Dataset dataset)
    {
        var name = $"scan{++_scans}";
        _session.Register(name, dataset);
        return SqlText.Name(name);
    }
}
