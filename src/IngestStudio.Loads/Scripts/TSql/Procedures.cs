using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Stored procedures, and the two of the system's that scripts call: <c>sp_executesql</c> and <c>sp_rename</c>.</summary>
internal sealed class Procedures(TSqlContext context)
{
    private Warehouse Catalog => context.Run.Session.Options.Catalog;

    public void Create(ProcedureStatementBody create)
    {
        var (name, text) = (TSqlContext.NameOf(create.ProcedureReference.Name), create.Text());
        if (name.Name.StartsWith('#') || create.StatementList is null)
            throw create.Unsupported("A temporary or external procedure");
        if (Catalog.FindSchema(name.Schema) is null)
            throw new CatalogException($"There is no schema {name.Schema}. Make it with CREATE SCHEMA.");
        if (create is AlterProcedureStatement)
            Get(name);
        if (Catalog.Entry(name) is not null
            || !Catalog.CreateExternal(new Procedure(name.Escaped, text), replaces: create is not CreateProcedureStatement))
        {
            throw Warehouse.Taken(name);
        }
        if (SqlSecrets.AreIn(text))
            context.Run.Warn("The procedure holds a secret, which is stored as typed. Connections make it needless here.");
        context.Run.Say($"Saved the procedure {name}.");
    }

    public void Drop(DropProcedureStatement drop)
    {
        foreach (var name in drop.Objects.Select(TSqlContext.NameOf))
        {
            var exists = Catalog.FindExternal<Procedure>(name.Escaped) is not null;
            if (exists)
                Catalog.DropExternal<Procedure>(name.Escaped);
            context.Run.Say(
                exists ? $"Dropped the procedure {name}."
                : CatalogChanges.Missing($"There is no procedure {name} to drop.", drop.IsIfExists));
        }
    }

    /// <param name="inner">Gets the parameters as its variables.</param>
    /// <param name="run">Runs statements within <paramref name="inner"/>.</param>
    public void Call(ExecutableProcedureReference call, TSqlContext inner, Action<IEnumerable<TSqlStatement>> run)
    {
        var name = TSqlContext.NameOf(call.ProcedureReference.ProcedureReference?.Name ?? throw call.Unsupported("EXEC of a variable"));
        var arguments = call.Parameters;
        if (name.Name.Is("sp_rename"))
        {
            Rename(call);
        }
        else if (name.Name.Is("sp_executesql") && arguments.Count > 0)
        {
            var declared = Parse($"CREATE PROCEDURE p {(arguments.Count > 1 ? TextOf(arguments[1]) : "")} AS RETURN").Parameters;
            var batches = TSqlSyntax.Parse(TextOf(arguments[0])).Batches;
            Pass([.. arguments.Skip(2)], declared, inner, () => run(batches.SelectMany(batch => batch.Statements)));
        }
        else
        {
            var procedure = Parse(Get(name).Text);
            Pass(arguments, procedure.Parameters, inner, () => run(procedure.StatementList.Statements));
        }
    }

    private static ProcedureStatementBody Parse(string text) => (ProcedureStatementBody)TSqlSyntax.Parse(text).Batches[0].Statements[0];

    private Procedure Get(TableName name) => Catalog.FindExternal<Procedure>(name.Escaped) ?? throw new CatalogException(
        name.Name.StartsWith("sp_", StringComparison.OrdinalIgnoreCase)
            ? $"There is no procedure {name.Name}. Of the system's, only sp_executesql and sp_rename are supported."
            : $"There is no procedure {name}.");

    private string TextOf(ExecuteParameter argument) => context.TextOf(argument.ParameterValue) ?? "";

    private void Rename(ExecutableProcedureReference call)
    {
        if (call.Parameters is not [var old, var to, ..] || call.Parameters.Any(argument => argument.Variable is not null)
            || call.Parameters.Skip(2).Any(kind => !TextOf(kind).Is("OBJECT")))
        {
            throw call.Unsupported("sp_rename with named arguments, or of anything but a table or view,");
        }
        var name = TSqlSyntax.ParseName(TextOf(old)) ?? throw old.Error($"{TextOf(old)} is not a name.");
        new TableStatements(context).Rename(name, was => was with { Name = TextOf(to) });
    }

    private void Pass(IList<ExecuteParameter> arguments, IList<ProcedureParameter> parameters, TSqlContext inner, Action run)
    {
        var given = new Dictionary<ProcedureParameter, ExecuteParameter>();
        foreach (var (i, argument) in arguments.Index())
        {
            var parameter = argument.Variable is { Name: var name }
                ? parameters.FirstOrDefault(each => each.VariableName.Value.Is(name))
                    ?? throw argument.Error($"There is no parameter {name}.")
                : parameters.ElementAtOrDefault(i) ?? throw argument.Error("There are too many arguments.");
            if (!given.TryAdd(parameter, argument))
                throw argument.Error($"The parameter {parameter.VariableName.Value} is given twice.");
        }

        foreach (var parameter in parameters)
        {
            var value = given.GetValueOrDefault(parameter)?.ParameterValue is { } passed and not DefaultLiteral ? passed : parameter.Value;
            inner.Variables.Declare(parameter, context.Translator.Scalar(
                value ?? throw parameter.Error($"The parameter {parameter.VariableName.Value} was not supplied.")));
        }

        run();
        foreach (var (parameter, argument) in given.Where(pair => pair.Value.IsOutput))
        {
            context.Variables.Assign(((VariableReference)argument.ParameterValue).Name, parameter.Modifier == ParameterModifier.Output
                ? inner.Variables.Find(parameter.VariableName.Value)!
                : throw argument.Error($"{parameter.VariableName.Value} is not an OUTPUT parameter."));
        }
    }
}
