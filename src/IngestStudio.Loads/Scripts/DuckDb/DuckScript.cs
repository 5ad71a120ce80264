using IngestStudio.Loads.Catalog;
using IngestStudio.Query;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Loads.Scripts.DuckDb;

/// <summary>Runs one statement of the duckdb dialect: ours if it changes the catalog or a Delta table, else DuckDB's.</summary>
internal sealed class DuckScript(ScriptRun run, SqlStatement statement)
{
    private readonly TokenCursor _head = new(run.Script, statement.Tokens);
    private readonly DuckNames _names = new(run);

    public static void Run(ScriptRun run)
    {
        foreach (var statement in SqlStatement.Split(run.Script))
            run.Statement(statement.Tokens[0].Start, new DuckScript(run, statement).Execute);
    }

    private void Execute()
    {
        if (statement.Tokens.Any(token => token.Bare == "EXPLODE"))
            run.Session.Query.Execute("CREATE MACRO IF NOT EXISTS explode(items) AS unnest(items)").Dispose();
        var isOurs = _head.Take("DESCRIBE", "HISTORY") || _head.Take("DESC", "HISTORY") ? DescribeHistory()
            : _head.Take("CREATE") ? Create()
            : _head.Take("DROP") ? Drop()
            : _head.Take("INSERT") ? Insert()
            : RefuseChange();
        if (isOurs)
            return;
        using var result = run.Session.Query.Start(statement.From(0, _names.Resolve), run.Cancellation);
        if (statement.Tokens[0].Bare == "CREATE")
            run.Session.KeepLocal();
        if (result.ReturnsRows)
            run.Show(result);
        else if (result.RowsChanged is { } rows)
            run.Say($"{ScriptRun.Rows(rows)} changed, for this session only.", rows);
        else
            run.Say("Done, for this session only.");
    }

    /// <param name="mustExist">Whether a bare name may be one of the catalog's.</param>
    private DuckTarget? ReadTarget(bool mustExist)
    {
        if (_head.Path() is { } path)
            return new DuckTarget(path, null);
        if (_head.Peek().NameIn(run.Script) is null)
            return null;
        var first = _head.Name();
        var name = _head.Take(".") ? DuckNames.IsLocal(first) ? null : SessionState.Qualify(first, _head.Name())
            : mustExist ? _names.Find(null, first)?.Name : null;
        return name is null ? null : new DuckTarget(run.Session.CatalogOf(name).AddressOf(name), name);
    }

    private bool DescribeHistory()
    {
        if (_head.IsAtEnd)
            return false;
        var table = ReadTarget(mustExist: true) ?? throw _head.Error("DESCRIBE HISTORY takes a catalog table or delta.`path`.");
        var scan = new LakeAddress(AddressKind.Path, $"{HistoryRows.Scheme}:{table.Address}").ToSql();
        var limit = _head.Take("LIMIT") ? $" LIMIT {SqlText.Literal(_head.Name())}" : "";
        _head.ExpectEnd();
        using var result = run.Session.Query.Execute($"FROM {scan}{limit}", run.Cancellation);
        run.Show(result);
        return true;
    }

    private bool Create()
    {
        var replaces = _head.Take("OR", "REPLACE");
        var kind = _head.Take("SCHEMA") ? "SCHEMA" : _head.Take("TABLE") ? "TABLE" : _head.Take("VIEW") ? "VIEW" : null;
        var mayExist = _head.Take("IF", "NOT", "EXISTS");
        if (kind == "SCHEMA")
        {
            var schema = _head.Name();
            _head.ExpectEnd();
            CatalogChanges.CreateSchema(run, schema, mayExist);
            return true;
        }

        if (kind is null || ReadTarget(mustExist: false) is not { } target)
            return false;
        if (mayExist && Exists(target))
            run.Say($"{target} exists already.");
        else if (kind == "TABLE")
            new DuckWrites(run, statement, _head, target).CreateTable(replaces);
        else
            CreateView(target.Name ?? throw _head.Error("A view is named schema.name."), replaces);
        return true;
    }

    private bool Exists(DuckTarget target) =>
        target.Name is { } name ? run.Session.Find(name) is not null : Delta.DeltaTable.IsTable(run.Session.Resolve(target.Address));

    private void CreateView(TableName name, bool replaces)
    {
        _head.Expect("AS");
        using var none = run.Session.Query.Start(statement.From(_head.Position, _names.Resolve, "FROM (", ") LIMIT 0"), run.Cancellation);
        run.Session.CatalogOf(name).Define(name, new ObjectDefinition(name.Name, ObjectKind.View)
        {
            Query = run.Script[_head.Peek().Start..statement.Tokens[^1].End],
            Dialect = SqlDialect.DuckDb,
            Columns = [.. none.Schema.Select(column => new CatalogColumn(column.Name, $"{column.Type}"))],
        }, replaces);
        run.Say($"Created the view {name}.");
    }

    private bool Drop()
    {
        var isSchema = _head.Take("SCHEMA");
        ObjectKind? kind = _head.Take("TABLE") ? ObjectKind.Table : _head.Take("VIEW") ? ObjectKind.View : null;
        var mayLack = _head.Take("IF", "EXISTS");
        if (isSchema)
        {
            var schema = _head.Name();
            _head.ExpectEnd();
            CatalogChanges.DropSchema(run, schema, mayLack);
            return true;
        }

        if (kind is null || ReadTarget(mustExist: true) is not { } target)
            return false;
        _head.ExpectEnd();
        CatalogChanges.Drop(run, target.Name
            ?? throw new QueryException("SQL drops catalog tables only, never files in the lake."), kind.Value, mayLack);
        return true;
    }

    private bool Insert()
    {
        var overwrites = _head.Take("OVERWRITE");
        _ = _head.Take("INTO") || _head.Take("TABLE");
        if (ReadTarget(mustExist: true) is not { } target)
            return false;
        new DuckWrites(run, statement, _head, target).Insert(overwrites);
        return true;
    }

    private bool RefuseChange()
    {
        var verb = _head.Peek().Bare;
        var changes = _head.Take("UPDATE") || _head.Take("DELETE", "FROM") || _head.Take("MERGE", "INTO")
            || _head.Take("TRUNCATE", "TABLE") || _head.Take("TRUNCATE") || _head.Take("ALTER", "TABLE");
        return changes && ReadTarget(mustExist: true) is { } target
            ? throw new QueryException(
                $"In this dialect, {verb} cannot change {target}. Use CREATE OR REPLACE TABLE, or T-SQL on a catalog table.")
            : false;
    }
}

/// <param name="Name">Null for a table that is named by its path.</param>
internal sealed record DuckTarget(string Address, TableName? Name)
{
    public override string ToString() => Name?.ToString() ?? Address;
}
