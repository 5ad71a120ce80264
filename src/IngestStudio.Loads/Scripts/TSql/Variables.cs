using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>The variables of one batch. A value is worked out when it is set, and kept as a literal.</summary>
internal sealed class Variables(TSqlContext context)
{
    private readonly Dictionary<string, TypedSql> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, TableName> _tables = new(StringComparer.OrdinalIgnoreCase);

    public static bool AreSetBy(SelectStatement select) =>
        select.QueryExpression is QuerySpecification query && query.SelectElements.Any(element => element is SelectSetVariable);

    public TypedSql? Find(string name) => _values.GetValueOrDefault(name);

    public TableName? Table(string name) => _tables.GetValueOrDefault(name);

    /// <summary>In a loop, the table keeps its rows.</summary>
    public void Declare(DeclareTableVariableBody table)
    {
        var variable = table.VariableName.Value;
        if (_tables.ContainsKey(variable))
            return;

        // A procedure may use the name that its caller uses.
        var name = Enumerable.Range(1, int.MaxValue).Select(n => SessionState.Qualify(null, $"#{variable} {n}"))
            .First(free => context.Run.Session.Find(free) is null);
        new TableStatements(context).CreateEmpty(TSqlSyntax.NameAt(table, name.Name), table.Definition);
        _tables[variable] = name;
    }

    public void DropTables()
    {
        foreach (var name in _tables.Values)
            context.Run.Session.CatalogOf(name).Drop(name);
    }

    public void Declare(DeclareVariableStatement declare)
    {
        foreach (var variable in declare.Declarations)
        {
            // In a loop, a declaration without a value leaves the variable as it is.
            var (name, type) = (variable.VariableName.Value, SqlType.From(variable.DataType));
            if (Find(name)?.Type != type)
                _values[name] = Literal(null, type);
            if (variable.Value is not null)
                Assign(name, variable.Value);
        }
    }

    public void Declare(ProcedureParameter parameter, TypedSql value)
    {
        _values[parameter.VariableName.Value] = Literal(null, SqlType.From(parameter.DataType));
        Assign(parameter.VariableName.Value, value);
    }

    public void Assign(string name, TypedSql value) =>
        _values[name] = Literal(context.ValueOf($"SELECT {AsText(value, name)}"), _values[name].Type);

    public void Set(SetVariableStatement set)
    {
        Assign(Known(set.Variable), TSqlSyntax.Assigned(set.Variable, set.AssignmentKind, set.Expression ?? throw set.Unsupported()));
        context.Run.RowCount = 1;
    }

    /// <summary>The last row counts, and without a row nothing changes.</summary>
    public void Set(SelectStatement select)
    {
        var query = (QuerySpecification)select.QueryExpression;
        var sets = query.SelectElements.Select(element => element as SelectSetVariable
            ?? throw element.Error("A SELECT that sets variables cannot also return rows.")).ToList();
        var names = sets.ConvertAll(set => Known(set.Variable));
        if (query.FromClause is null && query.WhereClause is null && select.WithCtesAndXmlNamespaces is null)
        {
            sets.ForEach(set => Assign(set.Variable.Name, TSqlSyntax.Assigned(set.Variable, set.AssignmentKind, set.Expression)));
            context.Run.RowCount = 1;
            return;
        }

        var rows = context.Translator.Select(select);
        var values = names.Select((name, i) => AsText(Conversions.FromStored($"c{i}", rows.Columns[i].Type), name));
        using var result = context.Start($"SELECT {string.Join(", ", values)} FROM ({rows.Sql}) AS q({Template.Columns(sets.Count)})");
        var (count, last) = (0L, new List<string?>());
        while (result.Next() is { } batch)
            (count, last) = (count + batch.RowCount, [.. names.Select((_, i) => batch.GetText(batch.RowCount - 1, i))]);
        if (count > 1 && sets.Find(set => set.AssignmentKind != AssignmentKind.Equals || Mentions(set.Expression, names)) is { } building)
            throw building.Unsupported("Building up a variable over several rows, for which STRING_AGG or SUM can stand,");
        foreach (var (name, text) in names.Zip(last))
            _values[name] = Literal(text, _values[name].Type);
        context.Run.RowCount = count;
    }

    public string Known(VariableReference variable) =>
        _values.ContainsKey(variable.Name)
            ? variable.Name
            : throw variable.Error($"The variable {variable.Name} must be declared in this batch.");

    private static bool Mentions(TSqlFragment node, List<string> names) =>
        node.ScriptTokenStream.Take(node.FirstTokenIndex..(node.LastTokenIndex + 1))
        .Any(token => token.TokenType == TSqlTokenType.Variable && names.Exists(token.Text.Is));

    private static TypedSql Literal(string? text, SqlType type) =>
        new($"CAST({(text is null ? "NULL" : SqlText.Literal(text))} AS {type.Duck})", type)
        {
            Constant = type.IsText || type.IsInteger ? text : null,
        };

    private string AsText(TypedSql value, string name) => $"CAST({Conversions.Cast(value, _values[name].Type).Sql} AS VARCHAR)";

    private void Assign(string name, ScalarExpression value) => Assign(name, context.Translator.Scalar(value));
}
