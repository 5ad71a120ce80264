using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>ALTER TABLE, in one commit. Every change but a default or a new column of NULLs writes the table anew.</summary>
internal sealed class ColumnChanges
{
    private readonly TSqlContext _context;
    private readonly CatalogObject _table;
    private readonly TableColumns _before;
    private readonly List<Planned> _after;

    public ColumnChanges(TSqlContext context, SchemaObjectName name)
    {
        (_context, _table) = (context, context.TableToChange(name));
        _before = new TableColumns(_table);
        _after = [.. _before.All.Select((column, i) => new Planned(column, $"c{i}", _table.Declared(column.Stored) == column.Declared)
        {
            Partition = _table.Table!.PartitionColumns.ToList().FindIndex(column.Stored.Name.Is),
        })];
    }

    public void Add(TableDefinition added)
    {
        var fills = false;
        foreach (var (written, declared) in added.ColumnDefinitions.Zip(new TableStatements(_context).Declare(added)))
        {
            if (declared.Identity is not null)
                throw written.Unsupported("Adding an identity column");
            var column = TableColumn.Of(declared);
            RefuseLikeName(written, column.Name, _after);
            column.WarnOfOffset(_context.Run);
            var takesDefault = !declared.IsNullable || written.DefaultConstraint is { WithValues: true };
            var value = takesDefault ? _context.Translator.Scalar(column.Default) : new TypedSql("NULL", SqlType.Null);
            _after.Add(new Planned(column, column.Assign(value), IsDeclared: true));
            fills |= takesDefault;
        }

        foreach (var given in added.TableConstraints.OfType<DefaultConstraintDefinition>())
        {
            var (at, old) = Find(given.Column);
            var declared = old.Column.Declared with { Default = given.Expression.Text() };
            _after[at] = old with { Column = old.Column with { Declared = declared }, IsDeclared = true };
        }

        Commit(added, rewrites: fills);
    }

    public void Alter(AlterTableAlterColumnStatement alter)
    {
        var (at, old) = Find(alter.ColumnIdentifier);
        if (alter.DataType is null || alter.IsMasked || old.Column.Stored.Type.IsNested || old.Column.Declared.Identity is not null)
            throw alter.Unsupported("ALTER COLUMN without a type, with a mask, or of a nested or identity column");
        var column = TableColumn.Of(old.Column.Declared with
        {
            Type = $"{SqlType.From(alter.DataType)}",
            IsNullable = alter.AlterTableAlterColumnOption != AlterTableAlterColumnOption.NotNull,
            Collation = alter.Collation?.Value,
        });
        column.WarnOfOffset(_context.Run);
        var value = column.Assign(Conversions.FromStored(old.Value, old.Column.Type));
        _after[at] = old with { Column = column, Value = value, IsDeclared = true };
        Commit(alter, rewrites: true);
    }

    public void Drop(IList<AlterTableDropTableElement> elements)
    {
        var kind = TableElementType.Constraint;
        foreach (var element in elements)
        {
            kind = element.TableElementType == TableElementType.NotSpecified ? kind : element.TableElementType;
            if (kind != TableElementType.Column)
            {
                // Names of constraints are not kept, so only without defaults is it sure to be a key.
                if (_after.Exists(planned => planned.Column.Declared.Default is not null))
                    throw element.Unsupported("DROP CONSTRAINT on a table with defaults");
            }
            else if (!element.IsIfExists || _after.Exists(planned => planned.Column.Name.Is(element.Name.Value)))
            {
                _after.RemoveAt(Find(element.Name).At);
            }
        }

        if (_after.Count < _before.All.Count)
            Commit(elements[0], rewrites: true);
        else
            _context.Run.Say($"{_table.Name} has nothing of that name to drop. Keys are not kept.");
    }

    public void Rename(Identifier name, string to)
    {
        var (at, old) = Find(name);
        RefuseLikeName(name, to, _after.Where((_, i) => i != at));
        _after[at] = old with { Column = old.Column with { Declared = old.Column.Declared with { Name = to } }, IsDeclared = true };
        Commit(name, rewrites: true);
    }

    /// <summary>Stored names that clash get numbers by their order, so a further one could come to read another column's values.</summary>
    private static void RefuseLikeName(TSqlFragment place, string name, IEnumerable<Planned> others)
    {
        var stored = StoredAs(name);
        if (others.Select(other => other.Column).FirstOrDefault(
            other => !other.Name.Is(name) && (stored.Is(other.Stored.Name) || stored.Is(StoredAs(other.Name)))) is { } like)
        {
            throw place.Error($"{name} and {like.Name} would both be stored as {stored}. Choose another name.");
        }

        static string StoredAs(string name) => DeltaSchema.Storable(new Schema([new Column(name, DataType.Text)]))[0].Name;
    }

    private (int At, Planned Column) Find(Identifier name) => _after.FindIndex(each => each.Column.Name.Is(name.Value)) is >= 0 and var at
        ? (at, _after[at])
        : throw name.Error($"{_table.Name} has no column {name.Value}.");

    private void Commit(TSqlFragment place, bool rewrites)
    {
        TableStatements.Distinct(place, _after.ConvertAll(planned => planned.Column.Declared));
        if (_after.Count == 0)
            throw place.Error("A table needs at least one column.");
        var schema = DeltaSchema.Storable(new Schema(_after.Select(planned => planned.Column.Stored with { Name = planned.Column.Name })));
        var definition = _table.Definition with
        {
            Columns = [.. _after.Where(planned => planned.IsDeclared).Select(planned => planned.Column.Declared)],
        };
        var write = new TableWrite(_context.Run, "ALTER TABLE", _table);
        if (rewrites)
        {
            var partitions = _after.Zip(schema).Where(pair => pair.First.Partition >= 0).OrderBy(pair => pair.First.Partition);
            write.Load = write.Load with { PartitionBy = [.. partitions.Select(pair => pair.Second.Name)] };
            var sql = $"SELECT {string.Join(", ", _after.Select(planned => planned.Value))} "
                + $"FROM {_context.Scan(new DeltaDataset(_table.Table!))} AS stored({Template.Columns(_before.All.Count)})";
            write.Creating(definition, replaces: true).FromQuery(cancellation => _context.Start(sql, cancellation), schema);
        }
        else
        {
            write.Defining(definition).From(_ => Query.StreamDataset.Of(_table.Address, schema, () => null), schema);
        }

        _context.Run.Say($"Changed the columns of {_table.Name}.", run: write.RunId);
    }

    /// <param name="Value">SQL over the table's stored columns.</param>
    /// <param name="IsDeclared">False for a column that a load made, and T-SQL has no type for.</param>
    private sealed record Planned(TableColumn Column, string Value, bool IsDeclared)
    {
        /// <summary>Its place among the partition columns.</summary>
        public int Partition { get; init; } = -1;
    }
}
