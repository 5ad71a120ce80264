using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Those of the system's procedures that run no script of their own.</summary>
internal sealed class SystemProcedures(TSqlContext context)
{
    /// <returns>False if it is none of them.</returns>
    public bool TryCall(string name, ExecutableProcedureReference call)
    {
        if (name.Is("sp_rename"))
            Rename(call);
        else if (name.Is("sp_describe_first_result_set") && call.Parameters is [var query])
            Describe(query);
        else if (name.Is("sp_create_openrowset_statistics") || name.Is("sp_drop_openrowset_statistics"))
            context.Run.Say($"{name} has no effect here: files are read without statistics of their columns.");
        else
            return false;
        return true;
    }

    public string TextOf(ExecuteParameter argument) => context.TextOf(argument.ParameterValue) ?? "";

    private void Describe(ExecuteParameter text)
    {
        var select = TSqlSyntax.Parse(TextOf(text)).Batches is [{ Statements: [SelectStatement only] }]
            ? only
            : throw text.Unsupported("Describing anything but one SELECT");
        var rows = SystemViews.Describe(context.Translator.Select(select).Columns);
        using var result = context.Start(
            $"FROM {rows.From} AS described({string.Join(", ", rows.Columns.Select(column => SqlText.Name(column.Name)))})");
        context.Run.Show(result);
    }

    private void Rename(ExecutableProcedureReference call)
    {
        context.Run.Transaction.RefuseWithin("sp_rename");
        string? Argument(int place, string name) => call.Parameters.Where((each, i) => each.Variable?.Name.Is(name) ?? i == place)
            .Select(TextOf).FirstOrDefault();
        var (old, kind) = (Argument(0, "@objname") ?? "", Argument(2, "@objtype") ?? "OBJECT");
        var to = Argument(1, "@newname") is [_, ..] given ? given : throw call.Error("sp_rename needs a name and a new name.");
        var name = TSqlSyntax.ParseName(old) ?? throw call.Error($"{old} is not a name.");
        if (kind.Is("OBJECT"))
        {
            new TableStatements(context).Rename(name, was => was with { Name = to });
            return;
        }

        if (!kind.Is("COLUMN") || name.Count < 2)
            throw call.Unsupported("sp_rename of anything but a table, a view or a table's column");
        var column = name.BaseIdentifier;
        name.Identifiers.Remove(column);
        new ColumnChanges(context, name).Rename(column, to);
    }
}
