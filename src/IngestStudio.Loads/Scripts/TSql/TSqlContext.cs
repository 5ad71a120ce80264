using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.DuckDb;
using IngestStudio.Query;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>What names mean in one batch or one view, and the way to run what the translator makes of it.</summary>
internal sealed class TSqlContext : ITSqlContext
{
    private readonly int _depth;

    public TSqlContext(ScriptRun run, int depth = 0) => (Run, _depth, Variables) = (run, depth, new Variables(this));

    public ScriptRun Run { get; }

    public Variables Variables { get; }

    public Translator Translator => new(this);

    /// <summary>The procedure that this is the body of.</summary>
    public TableName? Procedure { get; set; }

    public int FirstWeekday => Session.FirstWeekday;

    /// <summary>The one mention of a table that a statement changes, and what it reads in that place.</summary>
    public (SchemaObjectName Mention, TableSql Rows)? Changing { get; set; }

    private SessionState Session => Run.Session;

    /// <summary>There is one catalog, so the name of a database is passed over.</summary>
    public static TableName NameOf(SchemaObjectName name) => name.ServerIdentifier is null
        ? SessionState.Qualify(name.SchemaIdentifier?.Value, name.BaseIdentifier.Value)
        : throw name.Unsupported("A linked server");

    public static TypedSql Text(string? text) =>
        new($"CAST({(text is null ? "NULL" : SqlText.Literal(text))} AS VARCHAR)", SqlType.NVarChar(SqlType.Max)) { Constant = text };

    public TableSql? FindTable(SchemaObjectName name)
    {
        if (Changing is var (mention, rows) && mention.FirstTokenIndex == name.FirstTokenIndex
            && mention.ScriptTokenStream == name.ScriptTokenStream)
        {
            return rows;
        }

        if (name.SchemaIdentifier is null && _depth == 0 && Session.HasLocal(name.BaseIdentifier.Value))
            return Described(SqlText.Name(name.BaseIdentifier.Value));
        try
        {
            return SystemViews.Find(Session.Options.Catalog, NameOf(name))
                ?? (Session.Find(TableOf(name)) is { } found ? RowsOf(found) : null);
        }
        catch (StudioException error)
        {
            throw name.Error((error as QueryException)?.Reason ?? error.Message, error);
        }
    }

    public FunctionStatementBody? FindFunction(SchemaObjectName name) => new Procedures(this).FindFunction(NameOf(name));

    /// <summary>Like <see cref="NameOf"/>, for a name that may be a table variable's.</summary>
    public TableName TableOf(SchemaObjectName name) => name.Identifiers is [{ QuoteType: QuoteType.NotQuoted, Value: ['@', ..] variable }]
        ? Variables.Table(variable) ?? throw name.Error($"The table variable {variable} must be declared in this batch.")
        : NameOf(name);

    public TableSql RowsOf(CatalogObject found)
    {
        if (found.Table is { } table)
        {
            var data = new Delta.DeltaDataset(table);
            var scan = Scan(data);
            return new TableColumns(found).Over(scan) with { Files = TableFiles.AsStored(scan, data) };
        }

        if (found.Definition.Files is not null)
            return new ExternalTable(this, found).Rows();
        if (found.Definition.Dialect == SqlDialect.DuckDb)
            return Described($"({new DuckNames(Run, _depth).QueryOf(found)})");
        DuckNames.RefuseDeepView(found, _depth);
        var select = (SelectStatement)TSqlSyntax.Parse(found.Definition.Query!).Batches[0].Statements[0];
        var rows = new TSqlContext(Run, _depth + 1).Translator.Select(select).AsTable();
        return rows.Columns.Count == found.Columns.Count
            ? rows with { Columns = [.. rows.Columns.Zip(found.Columns, (column, declared) => column with { Name = declared.Name })] }
            : rows;
    }

    /// <summary>The table that a statement writes to.</summary>
    public CatalogObject TableToChange(SchemaObjectName name) => Session.Find(TableOf(name)) switch
    {
        null => throw name.Error($"There is no table {NameOf(name)}."),
        { Table: null } other => throw name.Error($"{other.Name} is not a table, and cannot be written to."),
        var table => table,
    };

    public TypedSql? FindVariable(string name) => name.ToUpperInvariant() switch
    {
        "@@ROWCOUNT" => SystemFunctions.Number(Run.RowCount),
        "@@TRANCOUNT" => SystemFunctions.Number(Run.Transaction.Depth),
        "@@DATEFIRST" => SystemFunctions.Number(FirstWeekday),
        "@@ERROR" => SystemFunctions.Number(Run.Caught is { IsLatest: true } error ? error.Number : 0),
        "@@PROCID" => SystemFunctions.Number(Procedure is null ? 0 : SystemFunctions.IdOf($"{Procedure}")),
        "@@VERSION" or "@@SERVERNAME" => Text("IngestStudio"),
        _ => Variables.Find(name),
    };

    public TypedSql? CallFunction(string name, IReadOnlyList<TypedSql> arguments) => name switch
    {
        "ERROR_MESSAGE" => Text(Run.Caught?.Error.Reason),
        "ERROR_LINE" => SystemFunctions.Number(Run.Caught?.Error.Line),
        "ERROR_NUMBER" => SystemFunctions.Number(Run.Caught?.Number),
        "ERROR_SEVERITY" => SystemFunctions.Number(Run.Caught?.Severity),
        "ERROR_STATE" => SystemFunctions.Number(Run.Caught?.State),
        "ERROR_PROCEDURE" => Text(Run.Caught?.Procedure?.Name),
        "XACT_STATE" => SystemFunctions.Number(Run.Transaction.State),
        _ => SystemFunctions.Call(Session, name, arguments),
    };

    public LakeLocation Locate(string path, string? dataSource) => Session.Resolve(AddressOf(path, dataSource));

    public void Warn(Finding finding) => Run.Warn($"{finding}", finding.File);

    public Action<Finding> KeepRejected(string folder, string? dataSource)
    {
        var files = ErrorFilesIn(AddressOf(folder, dataSource));
        return row => files.Add(RejectedRow.Of(row));
    }

    /// <summary>They appear when the statement ends.</summary>
    public ErrorFiles ErrorFilesIn(string folder)
    {
        var files = new ErrorFiles(Session.ResolveInLake(folder));
        Run.AtEnd(() =>
        {
            using (files)
                files.Publish(Run);
        });
        return files;
    }

    public string Scan(Dataset dataset) => Session.Scan(dataset);

    public QueryResult Start(string sql, CancellationToken? cancellation = null) =>
        Session.Query.Start(SqlStatement.Generated(sql), cancellation ?? Run.Cancellation);

    /// <summary>The first value that a query gives, as text.</summary>
    public string? ValueOf(string sql)
    {
        using var result = Start(sql);
        return result.Next()?.GetText(0, 0);
    }

    public string? TextOf(ScalarExpression expression) =>
        ValueOf($"SELECT {Conversions.Cast(Translator.Scalar(expression), SqlType.NVarChar(SqlType.Max)).Sql}");

    public bool Holds(BooleanExpression condition) => ValueOf($"SELECT CASE WHEN {Translator.Condition(condition)} THEN 1 END") is not null;

    private string AddressOf(string path, string? dataSource) =>
        dataSource is null ? path : ExternalObjects.Join(new ExternalObjects(this).Get<DataSource>(dataSource), path);

    private TableSql Described(string from)
    {
        using var none = Start($"FROM {from} LIMIT 0");

        // Types that we lack, such as UUID, arrive as text.
        var casts = none.Schema.Select((column, i) => $"CAST(#{i + 1} AS {Query.Native.DuckTypes.Sql(column.Type)})");
        return TableSql.Of($"(SELECT {string.Join(", ", casts)} FROM {from})", none.Schema);
    }
}
