using System.Runtime.CompilerServices;
using IngestStudio.Query;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Runs the statements of one batch in order, and steers them: IF, WHILE, TRY and EXEC.</summary>
/// <param name="within">For text that EXEC runs: where that EXEC is in the script.</param>
internal sealed class TSqlRunner(ScriptRun run, int? within = null, int depth = 0)
{
    private const int DeepestExec = 32;
    private const int LowestErrorSeverity = 11;

    private readonly TSqlContext _context = new(run);

    private enum Flow
    {
        Next,
        Break,
        Continue,
        Return,
    }

    /// <summary>GO ends a batch, and with it the batch's variables.</summary>
    public static void Run(ScriptRun run, string script, int? within = null, int depth = 0)
    {
        foreach (var batch in TSqlSyntax.Parse(script).Batches)
            new TSqlRunner(run, within, depth).RunAll(batch.Statements);
    }

    private Flow RunAll(IEnumerable<TSqlStatement> statements) => statements.Select(RunOne).FirstOrDefault(flow => flow != Flow.Next);

    private Flow RunOne(TSqlStatement statement)
    {
        var flow = RuntimeHelpers.TryEnsureSufficientExecutionStack()
            ? Flow.Next
            : throw statement.Error("The script is nested too deeply.");
        run.Statement(within ?? statement.StartOffset, () => flow = Steer(statement));
        return flow;
    }

    private Flow Steer(TSqlStatement statement)
    {
        switch (statement)
        {
            case BeginEndBlockStatement block:
                return RunAll(block.StatementList.Statements);
            case IfStatement choice:
                return (_context.Holds(choice.Predicate) ? choice.ThenStatement : choice.ElseStatement) is { } branch
                    ? RunOne(branch)
                    : Flow.Next;
            case WhileStatement loop:
                var flow = Flow.Next;
                while (flow is Flow.Next or Flow.Continue && _context.Holds(loop.Predicate))
                    flow = RunOne(loop.Statement);
                return flow == Flow.Return ? flow : Flow.Next;
            case TryCatchStatement guarded:
                return Try(guarded);
            case BreakStatement or ContinueStatement or ReturnStatement:
                return statement switch { BreakStatement => Flow.Break, ContinueStatement => Flow.Continue, _ => Flow.Return };
            case ExecuteStatement { ExecuteSpecification: { ExecutableEntity: ExecutableStringList text, LinkedServer: null } }:
                Exec(statement, string.Concat(text.Strings.Select(_context.TextOf)));
                break;
            case ExecuteStatement { ExecuteSpecification.ExecutableEntity: ExecutableProcedureReference { Parameters: [var only] } procedure }
                when "sp_executesql".Is(procedure.ProcedureReference.ProcedureReference?.Name.BaseIdentifier.Value):
                Exec(statement, _context.TextOf(only.ParameterValue) ?? "");
                break;
            case PrintStatement print:
                run.Say(_context.TextOf(print.Expression) ?? "");
                break;
            case ThrowStatement thrown:
                throw thrown.Error((thrown.Message is null ? _context.CaughtError : _context.TextOf(thrown.Message))
                    ?? "THROW needs a message.");
            case RaiseErrorStatement { OptionalParameters: [] } raised:
                var message = _context.TextOf(raised.FirstParameter) ?? "";
                run.Say(int.TryParse(_context.TextOf(raised.SecondParameter), out var severity) && severity < LowestErrorSeverity
                    ? message
                    : throw raised.Error(message));
                break;
            default:
                Statements.Run(_context, statement);
                break;
        }

        return Flow.Next;
    }

    private Flow Try(TryCatchStatement guarded)
    {
        var outer = _context.CaughtError;
        try
        {
            return RunAll(guarded.TryStatements.Statements);
        }
        catch (QueryException error) when (!run.Cancellation.IsCancellationRequested)
        {
            _context.CaughtError = error.Reason;
        }

        try
        {
            return RunAll(guarded.CatchStatements?.Statements ?? []);
        }
        finally
        {
            _context.CaughtError = outer;
        }
    }

    private void Exec(TSqlStatement statement, string script)
    {
        try
        {
            Run(run, depth < DeepestExec ? script : throw statement.Error($"EXEC is nested more than {DeepestExec} levels deep."),
                within ?? statement.StartOffset, depth + 1);
        }
        catch (QueryException error)
        {
            throw statement.Error(error.Reason, error);
        }
    }
}
