using System.Collections.Concurrent;
using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Query.Native;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>One column of a table, as T-SQL sees it and as it is stored.</summary>
internal sealed record TableColumn(CatalogColumn Declared, SqlType Type, Column Stored)
{
    private static readonly ConcurrentDictionary<string, SqlType> Parsed = [];

    public string Name => Declared.Name;

    public ScalarExpression Default => Declared.Default is { } text ? Trees.ParseScalar(text) : new NullLiteral { Value = "NULL" };

    public static TableColumn Of(CatalogColumn declared)
    {
        var type = Parsed.GetOrAdd(declared.Type, SqlType.Parse) with
        {
            Collation = declared.Collation is { } name ? Collation.From(new Identifier { Value = name }) : null,
        };
        return new TableColumn(
            declared, type, new Column(declared.Name, type.HasOffset ? DataType.Timestamp : type.Stored, declared.IsNullable));
    }

    public void WarnOfOffset(ScriptRun run)
    {
        if (Type.HasOffset)
            run.Warn($"The column {Name} keeps each instant but not its offset, and is read as UTC.");
    }

    /// <summary>SQL for a value in the stored type. It fails for one that is out of range or too long.</summary>
    public string Assign(TypedSql value) => Store(Conversions.Assign(value, Type, Name));

    /// <param name="value">Of <see cref="Type"/>. For a nested column that is JSON text.</param>
    public string Store(TypedSql value)
    {
        var sql = Stored.Type.IsNested ? $"CAST({value.Sql} AS JSON)"
            : Type.HasOffset ? Offsets.Utc(value.Sql) : Conversions.ToStored(value);
        return $"CAST({sql} AS {DuckTypes.Sql(Stored.Type)})";
    }
}

/// <summary>The columns of a table, with the T-SQL types that were declared for them.</summary>
internal sealed class TableColumns(CatalogObject table)
{
    public IReadOnlyList<TableColumn> All { get; } = [.. table.Table!.Schema.Select(stored =>

        // A load may have replaced a column by another of the same name.
        table.Declared(stored) is { } declared && TableColumn.Of(declared) is var column
            && (DeltaSchema.Storable(new Schema([column.Stored]))[0].Type == stored.Type || column.Type == SqlType.Of(stored.Type))
            ? column with { Stored = stored }
            : new TableColumn(new CatalogColumn(stored.Name, $"{SqlType.Of(stored.Type)}", stored.IsNullable),
                SqlType.Of(stored.Type), stored))];

    /// <param name="isNumbered">Whether the scan has <see cref="TypedColumn.RowNumber"/> after the table's columns.</param>
    public TableSql Over(string scan, bool isNumbered = false)
    {
        var columns = All.Select(column => new TypedColumn(column.Name, column.Type));
        return isNumbered
            ? TableSql.Of(scan, NumberedRows.SchemaOver(table.Table!.Schema)) with { Columns = [.. columns, TypedColumn.RowNumber] }
            : TableSql.Of(scan, table.Table!.Schema) with { Columns = [.. columns] };
    }

    /// <summary>The named columns, in the order of the names.</summary>
    public List<TableColumn> Named(IEnumerable<Identifier> names)
    {
        var found = new List<TableColumn>();
        foreach (var name in names)
        {
            var column = All.FirstOrDefault(column => column.Name.Is(name.Value))
                ?? throw name.Error($"{table.Name} has no column {name.Value}.");
            found.Add(found.Contains(column) ? throw name.Error($"The column {name.Value} is named twice.") : column);
        }

        return found;
    }

    public List<TableColumn> Named(IEnumerable<ColumnReferenceExpression> names) =>
        Named(names.Select(name => name.MultiPartIdentifier.Identifiers[^1]));
}
