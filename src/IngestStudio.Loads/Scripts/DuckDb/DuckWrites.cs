using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Query;
using IngestStudio.Query.Native;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Loads.Scripts.DuckDb;

/// <summary>CREATE TABLE and INSERT of the duckdb dialect, from just after the table's name.</summary>
internal sealed class DuckWrites(ScriptRun run, SqlStatement statement, TokenCursor head, DuckTarget target)
{
    private QuerySession Query => run.Session.Query;

    public void CreateTable(bool replaces)
    {
        var definition = target.Name is { } name ? new ObjectDefinition(name.Name, ObjectKind.Table) : null;
        if (head.Peek().Bare == "(")
        {
            var empty = Write("CREATE TABLE").Creating(definition, replaces);
            empty.Empty(DeclaredColumns());
            run.Say($"Created the table {target}.", run: empty.RunId);
            return;
        }

        var write = Write("CREATE TABLE AS SELECT").Creating(definition, replaces);
        head.Take("USING", "DELTA");
        if (head.Take("PARTITIONED", "BY"))
            write.Load = write.Load with { PartitionBy = head.NamesInParentheses() };
        head.Expect("AS");
        var select = Source("FROM (", ")");
        var rows = write.FromQuery(cancellation => Query.Start(select, cancellation)).RowsLoaded;
        run.Say($"Created the table {target} with {ScriptRun.Rows(rows)}.", rows, write.RunId);
    }

    public void Insert(bool overwrites)
    {
        var write = Write("INSERT");
        var table = write.Target.Schema ?? throw new CatalogException($"There is no table {target}.");
        write.Load = write.Load with { Mode = overwrites ? WriteMode.Overwrite : WriteMode.Append };
        var listed = head.Peek().Bare == "(" && head.Peek(2).Bare is "," or ")" ? head.NamesInParentheses() : null;
        var byName = head.Take("BY", "NAME");
        Schema given;
        using (var none = Query.Start(Source("FROM (", ") LIMIT 0"), run.Cancellation))
            given = none.Schema;

        var names = listed ?? (byName ? given : table).Select(column => column.Name);
        var positions = names.Select(name => DeltaSchema.IndexOf(table, name) is >= 0 and var position
            ? position
            : throw new QueryException($"{target} has no column {name}.")).ToList();
        if (positions.Count != given.Count || positions.Distinct().Count() != given.Count)
            throw new QueryException($"The INSERT has {given.Count} values for {positions.Distinct().Count()} columns of {target}.");
        var casts = table.Select((column, i) =>
            $"CAST({(positions.IndexOf(i) is >= 0 and var source ? $"#{source + 1}" : "NULL")} AS {DuckTypes.Sql(column.Type)})");
        var select = Source($"SELECT {string.Join(", ", casts)} FROM (", ")");
        var rows = write.FromQuery(cancellation => Query.Start(select, cancellation)).RowsLoaded;
        run.Say($"{ScriptRun.Rows(rows)} {(overwrites ? "replaced those of" : "inserted into")} {target}.", rows, write.RunId);
    }

    private TableWrite Write(string operation) => new(run, operation, target.Address, $"{target}");

    private SqlStatement Source(string before, string after) =>
        statement.From(head.Position, new DuckNames(run).Resolve, before, after);

    /// <summary>DuckDB reads the column list, by making a table of its own from it.</summary>
    private Schema DeclaredColumns()
    {
        const string Draft = "\"$draft\"";
        if (statement.Tokens.Skip(head.Position)
            .FirstOrDefault(token => token.Bare is "PRIMARY" or "UNIQUE" or "CHECK" or "DEFAULT" or "GENERATED")
            is { Kind: TokenKind.Word } rule)
        {
            throw QueryException.At(
                run.Script, rule.Start, $"{rule.Bare} cannot be kept with a Delta table. A column takes a type and NOT NULL.");
        }

        Query.Start(statement.From(head.Position, null, $"CREATE OR REPLACE TEMP TABLE {Draft} "), run.Cancellation).Dispose();
        try
        {
            var schema = Query.Execute($"FROM {Draft}").Schema;
            var described = Query.Execute($"SELECT \"null\" FROM (DESCRIBE {Draft})").Next()!;
            return new Schema(schema.Select((column, i) => column with { IsNullable = described.GetText(i, 0) == "YES" }));
        }
        finally
        {
            Query.Execute($"DROP TABLE {Draft}").Dispose();
        }
    }
}
