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
        foreach (var batch in TSqlSyntax.Parse(script).Batches)
            new TSqlRunner(run).RunAll(batch.Statements);
    }

    [GeneratedRegex("%%|%[-+#0-9.*hl]*(I64)?[diosuxX]")]
    private static partial Regex Placeholder();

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
                var script = string.Concat(text.Strings.Select(_context.TextOf));
                Exec(statement, inner => inner.RunAll(TSqlSyntax.Parse(script).Batches.SelectMany(batch => batch.Statements)));
                break;
            case ExecuteStatement
            {
                ExecuteSpecification: { ExecutableEntity: ExecutableProcedureReference call, LinkedServer: null, Variable: null }
            }:
                Exec(statement, inner => new Procedures(_context).Call(call, inner._context, body => inner.RunAll(body)));
                break;
            case PrintStatement print:
                run.Say(_context.TextOf(print.Expression) ?? "");
                break;
            case ThrowStatement thrown:
                throw thrown.Error((thrown.Message is null ? _context.CaughtError?.Reason : _context.TextOf(thrown.Message))
                    ?? "THROW needs a message.");
            case RaiseErrorStatement raised:
                var message = Substituted(raised);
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

    private Flow Try(TryCatchStatement guarded)
    {
        var outer = _context.CaughtError;
        try
        {
            return RunAll(guarded.TryStatements.Statements);
        }
        catch (QueryException error) when (!run.Cancellation.IsCancellationRequested)
        {
            _context.CaughtError = error;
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

    private void Exec(TSqlStatement statement, Action<TSqlRunner> work)
    {
        try
        {
            work(depth < DeepestExec
                ? new TSqlRunner(run, within ?? statement.StartOffset, depth + 1)
                : throw statement.Error($"EXEC is nested more than {DeepestExec} levels deep."));
        }
        catch (QueryException error)
        {
            throw statement.Error(error.Reason, error);
        }
    }
}
