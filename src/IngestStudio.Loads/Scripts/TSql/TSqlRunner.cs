using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using IngestStudio.Query;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Runs the statements of one batch in order, and steers them: IF, WHILE, TRY and EXEC.</summary>
/// <param name="within">For text that EXEC runs: where that EXEC is in the script.</param>
internal sealed partial class TSqlRunner(ScriptRun run, int? within = null, int depth = 0)
{
    private const int DeepestExec = 32;
    private const int LowestErrorSeverity = 11;

    private readonly TSqlContext _context = new(run);
    private ScalarExpression? _status;

    private enum Flow
    {
        Next,
        Break,
        Continue,
        Return,
    }

    /// <summary>GO ends a batch, and with it the batch's variables.</summary>
    public static void Run(ScriptRun run, string script)
    {
        try
        {
            foreach (var batch in TSqlSyntax.Parse(script).Batches)
                new TSqlRunner(run).RunBatch(batch.Statements);
            if (run.Transaction.Depth > 0)
                throw QueryException.At(script, script.TrimEnd().Length, "The script ends within a transaction. Add COMMIT.");
        }
        catch when (run.Transaction.Depth > 0)
        {
            run.Warn(run.Transaction.RollBack().Outcome);
            throw;
        }
    }

    [GeneratedRegex("%%|%[-+#0-9.*hl]*(I64)?[diosuxX]")]
    private static partial Regex Placeholder();

    private void RunBatch(IEnumerable<TSqlStatement> statements)
    {
        try
        {
            RunAll(statements);
        }
        finally
        {
            _context.Variables.DropTables();
        }
    }

    private Flow RunAll(IEnumerable<TSqlStatement> statements) => statements.Select(RunOne).FirstOrDefault(flow => flow != Flow.Next);

    private Flow RunOne(TSqlStatement statement)
    {
        var flow = RuntimeHelpers.TryEnsureSufficientExecutionStack()
            ? Flow.Next
            : throw statement.Error("The script is nested too deeply.");
        run.Statement(within ?? statement.StartOffset, () => flow = Steer(statement));
        run.Caught?.IsLatest = false;
        return flow;
    }

    private bool Holds(BooleanExpression condition)
    {
        var holds = _context.Holds(condition);
        run.RowCount = 0;
        return holds;
    }

    private int NumberOf(ScalarExpression number) => int.TryParse(_context.TextOf(number), out var value) ? value : 0;

    private Flow Steer(TSqlStatement statement)
    {
        switch (statement)
        {
            case BeginEndBlockStatement block:
                return RunAll(block.StatementList.Statements);
            case IfStatement choice:
                return (Holds(choice.Predicate) ? choice.ThenStatement : choice.ElseStatement) is { } branch
                    ? RunOne(branch)
                    : Flow.Next;
            case WhileStatement loop:
                var flow = Flow.Next;
                while (flow is Flow.Next or Flow.Continue && Holds(loop.Predicate))
                    flow = RunOne(loop.Statement);
                return flow == Flow.Return ? flow : Flow.Next;
            case TryCatchStatement guarded:
                return Try(guarded);
            case BreakStatement or ContinueStatement:
                return statement is BreakStatement ? Flow.Break : Flow.Continue;
            case ReturnStatement end:
                _status = end.Expression;
                return Flow.Return;
            case ExecuteStatement { ExecuteSpecification: { ExecutableEntity: ExecutableStringList text, LinkedServer: null } }:
                var script = string.Concat(text.Strings.Select(_context.TextOf));
                Exec(statement, inner => inner.RunBatch(TSqlSyntax.Parse(script).Batches.SelectMany(batch => batch.Statements)));
                break;
            case ExecuteStatement { ExecuteSpecification: { ExecutableEntity: ExecutableProcedureReference call } exec }
                when exec.LinkedServer is null:
                Exec(statement, inner => Call(call, inner, exec.Variable));
                break;
            case PrintStatement print:
                run.Say(_context.TextOf(print.Expression) ?? "");
                break;
            case ThrowStatement thrown:
                throw thrown.Message is null
                    ? thrown.Error(run.Caught?.Error.Reason ?? "THROW needs a message.", run.Caught?.Error)
                    : thrown.Error(
                        _context.TextOf(thrown.Message) ?? "",
                        new RaisedException(NumberOf(thrown.ErrorNumber), RaisedException.UsualSeverity, NumberOf(thrown.State)));
            case RaiseErrorStatement raised:
                var (message, severity) = (Substituted(raised), NumberOf(raised.SecondParameter));
                run.Say(severity is >= 0 and < LowestErrorSeverity
                    ? message
                    : throw raised.Error(
                        message, new RaisedException(RaisedException.UsualNumber, severity, NumberOf(raised.ThirdParameter))));
                break;
            default:
                Statements.Run(_context, statement);
                break;
        }

        return Flow.Next;
    }

    /// <summary>Puts RAISERROR's arguments in place of <c>%s</c>, <c>%d</c> and their like.</summary>
    private string Substituted(RaiseErrorStatement raised)
    {
        var arguments = new Queue<ScalarExpression>(raised.OptionalParameters);
        return Placeholder().Replace(_context.TextOf(raised.FirstParameter) ?? "", found => found.Value switch
        {
            "%%" => "%",
            "%s" or "%d" or "%i" or "%u" or "%I64d" => (arguments.TryDequeue(out var value) ? _context.TextOf(value) : null) ?? "(null)",
            var other => throw raised.Unsupported($"{other} in RAISERROR"),
        });
    }

    private void Call(ExecutableProcedureReference call, TSqlRunner inner, VariableReference? status)
    {
        new Procedures(_context).Call(call, inner._context, inner.RunBatch);
        if (status is not null)
        {
            var returned = inner._status is null ? 0 : inner.NumberOf(inner._status);
            _context.Variables.Assign(_context.Variables.Known(status), SystemFunctions.Number(returned));
        }
    }

    /// <summary>A refusal is not caught: the script would go on as if Synapse had failed there too.</summary>
    private Flow Try(TryCatchStatement guarded)
    {
        var outer = run.Caught;
        try
        {
            return RunAll(guarded.TryStatements.Statements);
        }
        catch (QueryException error) when (!run.Cancellation.IsCancellationRequested && !error.IsRefusal())
        {
            run.Caught = new CaughtError(error, _context.Procedure);
            run.Transaction.Doom();
        }

        try
        {
            return RunAll(guarded.CatchStatements?.Statements ?? []);
        }
        finally
        {
            run.Caught = outer;
        }
    }

    private void Exec(TSqlStatement statement, Action<TSqlRunner> work)
    {
        var (inner, firstWeekday) = (new TSqlRunner(run, within ?? statement.StartOffset, depth + 1), run.Session.FirstWeekday);
        try
        {
            work(depth < DeepestExec ? inner : throw statement.Error($"EXEC is nested more than {DeepestExec} levels deep."));
        }
        catch (QueryException error)
        {
            throw statement.Error(error.Reason, inner._context.Procedure is { } name ? new ProcedureException(name, error) : error);
        }
        finally
        {
            run.Session.FirstWeekday = firstWeekday;
        }
    }
}
