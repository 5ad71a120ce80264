using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Keeps procedures and functions, and calls procedures.</summary>
internal sealed class Procedures(TSqlContext context)
{
    private Warehouse Catalog => context.Run.Session.Options.Catalog;

    public void Create(ProcedureStatementBody create) => Store(
        create, create.ProcedureReference.Name, create.StatementList is null ? null : "P", mayExist: create is not CreateProcedureStatement,
        mustExist: create is AlterProcedureStatement);

    public void Create(FunctionStatementBody create) => Store(create, create.Name, create.ReturnType switch
    {
        TableValuedFunctionReturnType => throw create.Unsupported("A function that fills a table variable"),
        SelectFunctionReturnType => "IF",
        _ => create.StatementList is null ? null : "FN",
    }, mayExist: create is not CreateFunctionStatement, mustExist: create is AlterFunctionStatement);

    public void Drop(DropObjectsStatement drop)
    {
        var noun = drop is DropProcedureStatement ? "procedure" : "function";
        foreach (var name in drop.Objects.Select(TSqlContext.NameOf))
        {
            var exists = Catalog.FindExternal<Procedure>(name.Escaped) is { } found && Noun(found.Type) == noun;
            if (exists)
                Catalog.DropExternal<Procedure>(name.Escaped);
            context.Run.Say(
                exists ? $"Dropped the {noun} {name}." : CatalogChanges.Missing($"There is no {noun} {name} to drop.", drop.IsIfExists));
        }
    }

    public FunctionStatementBody? FindFunction(TableName name) =>
        Catalog.FindExternal<Procedure>(name.Escaped) is { } found ? Parse(found.Text) as FunctionStatementBody : null;

    /// <param name="inner">Gets the parameters as its variables.</param>
    /// <param name="run">Runs statements within <paramref name="inner"/>.</param>
    public void Call(ExecutableProcedureReference call, TSqlContext inner, Action<IEnumerable<TSqlStatement>> run)
    {
        var name = TSqlContext.NameOf(call.ProcedureReference.ProcedureReference?.Name ?? throw call.Unsupported("EXEC of a variable"));
        var arguments = call.Parameters;
        var system = new SystemProcedures(context);
        if (system.TryCall(name.Name, call))
            return;
        if (name.Name.Is("sp_executesql") && arguments.Count > 0)
        {
            var declared = Parse($"CREATE PROCEDURE p {(arguments.Count > 1 ? system.TextOf(arguments[1]) : "")} AS RETURN").Parameters;
            var batches = TSqlSyntax.Parse(system.TextOf(arguments[0])).Batches;
            Pass([.. arguments.Skip(2)], declared, inner, () => run(batches.SelectMany(batch => batch.Statements)));
        }
        else
        {
            var procedure = Get(name);
            inner.Procedure = name;
            Pass(arguments, procedure.Parameters, inner, () => run(procedure.StatementList.Statements));
        }
    }

    private static ProcedureStatementBodyBase Parse(string text) =>
        (ProcedureStatementBodyBase)TSqlSyntax.Parse(text).Batches[0].Statements[0];

    private static string Noun(string type) => type == "P" ? "procedure" : "function";

    /// <param name="type">Null for one whose body is outside the database.</param>
    private void Store(TSqlStatement create, SchemaObjectName written, string? type, bool mayExist, bool mustExist)
    {
        var (name, text) = (TSqlContext.NameOf(written), create.Text());
        if (name.IsTemporary || type is null)
            throw create.Unsupported("A temporary or external procedure or function");
        Catalog.RequireSchema(name.Schema);
        var existing = Catalog.FindExternal<Procedure>(name.Escaped);
        if (mustExist && existing is null)
            throw new CatalogException($"There is no {Noun(type)} {name}.");
        if (Catalog.Entry(name) is not null || (existing is not null && existing.Type != type)
            || !Catalog.CreateExternal(new Procedure(name.Escaped, text) { FunctionType = type == "P" ? null : type }, mayExist))
        {
            throw Warehouse.Taken(name);
        }

        if (SqlSecrets.AreIn(text))
            context.Run.Warn($"The {Noun(type)} holds a secret, which is stored as typed. Connections make it needless here.");
        context.Run.Say($"Saved the {Noun(type)} {name}.");
    }

    private ProcedureStatementBodyBase Get(TableName name) => Catalog.FindExternal<Procedure>(name.Escaped) is { Type: "P" } found
        ? Parse(found.Text)
        : throw (name.Name.StartsWith("sp_", StringComparison.OrdinalIgnoreCase)
            ? TSqlSyntax.Refusal($"There is no procedure {name}, and the system's {name.Name}")
            : new Query.QueryException($"There is no procedure {name}."));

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
