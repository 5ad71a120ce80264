using System.Collections.Immutable;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>Puts the body of a function from the catalog in the place of its call. IF becomes CASE, and a variable its value.</summary>
internal static class UserFunctions
{
    private const int MostPaths = 256;
    private const int LongestValue = 1 << 20;

    public static TypedSql Scalar(Scope scope, FunctionCall call)
    {
        var name = new SchemaObjectName();
        foreach (var part in (call.CallTarget as MultiPartIdentifierCallTarget ?? throw call.Unsupported()).MultiPartIdentifier.Identifiers)
            name.Identifiers.Add(part);
        name.Identifiers.Add(call.FunctionName);
        if (scope.Translation.Context.FindFunction(name) is not { ReturnType: ScalarFunctionReturnType returns } function)
            throw call.Error($"There is no scalar function {call.FunctionName.Value}.");
        var (inner, type, paths) = (Enter(scope, call, function, call.Parameters), SqlType.From(returns.DataType), 0);

        // GROUP BY knows a value by its SQL, and each translation of a subquery would have other aliases.
        var arguments = function.Parameters.Select(parameter => inner.Variables![parameter.VariableName.Value].Sql);
        var key = string.Join('\0', arguments.Prepend(function.Text()));
        if (!scope.Translation.Calls.TryGetValue(key, out var result))
        {
            var body = ImmutableStack.CreateRange(function.StatementList.Statements.Reverse());
            scope.Translation.Calls[key] = result = Within(call, function, () => Follow(inner, body));
        }

        var passesNull = function.Options.Any(option => option.OptionKind == FunctionOptionKind.ReturnsNullOnNullInput);
        var given = inner.Variables!.Values.Where(_ => passesNull).Select(value => $" AND {value.Sql} IS NOT NULL");
        return new TypedSql($"(CASE WHEN true{string.Concat(given)} THEN {result} END)", type);

        string Follow(Scope known, ImmutableStack<TSqlStatement> rest)
        {
            if (++paths > MostPaths)
                throw TSqlSyntax.Refusal($"A function with more than {MostPaths} paths through it");
            while (!rest.IsEmpty)
            {
                rest = rest.Pop(out var statement);
                switch (statement)
                {
                    case ReturnStatement { Expression: { } value }:
                        return Limited(Conversions.Cast(known.Bind(value), type).Sql);
                    case IfStatement choice:
                        return Limited($"CASE WHEN {known.Test(choice.Predicate)} THEN {Follow(known, rest.Push(choice.ThenStatement))} "
                            + $"ELSE {Follow(known, choice.ElseStatement is null ? rest : rest.Push(choice.ElseStatement))} END");
                    case BeginEndBlockStatement block:
                        rest = block.StatementList.Statements.Reverse().Aggregate(rest, (later, each) => later.Push(each));
                        break;
                    default:
                        known = Assigning(known, statement);
                        break;
                }
            }

            throw new QueryException("The last statement of a function must be RETURN.");
        }
    }

    /// <summary>Null if there is no such function.</summary>
    public static TableSql? Table(Scope scope, SchemaObjectFunctionTableReference call)
    {
        if (scope.Translation.Context.FindFunction(call.SchemaObject) is not { ReturnType: SelectFunctionReturnType returns } function)
            return null;
        var inner = Enter(scope, call, function, call.Parameters);
        return Within(call, function, () => CommonTables.Bind(returns.SelectStatement, inner).Named(function.Name.BaseIdentifier, []));
    }

    private static Scope Enter(Scope scope, TSqlFragment call, FunctionStatementBody function, IList<ScalarExpression> arguments)
    {
        if (arguments.Count != function.Parameters.Count)
            throw call.Error($"{function.Name.Text()} takes {function.Parameters.Count} arguments.");
        if (scope.Calling.Contains(function.Text()))
            throw call.Unsupported("A function that calls itself");
        var inner = new Scope(scope.Translation)
        {
            Calling = scope.Calling.Add(function.Text()),
            Variables = ImmutableDictionary.Create<string, TypedSql>(StringComparer.OrdinalIgnoreCase),
        };
        return function.Parameters.Zip(arguments).Aggregate(inner, (known, pair) => Set(
            known, pair.First.VariableName.Value, SqlType.From(pair.First.DataType),
            scope.Bind(pair.Second is DefaultLiteral ? pair.First.Value ?? new NullLiteral() : pair.Second)));
    }

    /// <summary>The function's own lines mean nothing in the script that calls it. An error names the innermost one.</summary>
    private static T Within<T>(TSqlFragment call, FunctionStatementBody function, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (QueryException error)
        {
            var isNamed = error.Reason.StartsWith("In ", StringComparison.Ordinal);
            throw call.Error(isNamed ? error.Reason : $"In {function.Name.Text()}: {error.Reason}", error);
        }
    }

    private static Scope Assigning(Scope scope, TSqlStatement statement) => statement switch
    {
        DeclareVariableStatement declare => declare.Declarations.Aggregate(scope, (known, variable) =>
            Set(known, variable.VariableName.Value, SqlType.From(variable.DataType), known.Bind(variable.Value ?? new NullLiteral()))),
        SetVariableStatement { Expression: not null } set => Assign(scope, set.Variable, set.AssignmentKind, set.Expression),
        SelectStatement { QueryExpression: QuerySpecification { FromClause: null, WhereClause: null } query }
            when query.SelectElements.All(element => element is SelectSetVariable) => query.SelectElements.Cast<SelectSetVariable>()
                .Aggregate(scope, (known, set) => Assign(known, set.Variable, set.AssignmentKind, set.Expression)),
        _ => throw statement.Unsupported(statement is WhileStatement ? "WHILE in a function" : null),
    };

    private static Scope Assign(Scope scope, VariableReference variable, AssignmentKind kind, ScalarExpression value) =>
        Set(scope, variable.Name, scope.Bind(variable).Type, scope.Bind(TSqlSyntax.Assigned(variable, kind, value)));

    private static Scope Set(Scope scope, string name, SqlType type, TypedSql value)
    {
        var isSame = (type.IsInteger && value.Type.IsInteger)
            || (type.Kind is SqlKind.VarChar or SqlKind.NVarChar && value.Type.IsText && value.Constant?.Length <= type.Length);
        var converted = Conversions.Cast(value, type) with { Constant = isSame ? value.Constant : null };

        // Each use of the variable would draw another value.
        return Template.IsRandom(Limited(converted.Sql))
            ? throw TSqlSyntax.Refusal($"NEWID in the value of a function's {name}")
            : scope with { Variables = scope.Variables!.SetItem(name, converted) };
    }

    private static string Limited(string sql) =>
        sql.Length > LongestValue ? throw TSqlSyntax.Refusal("A function that builds so long an expression") : sql;
}
