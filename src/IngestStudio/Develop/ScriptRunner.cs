using IngestStudio.Access;
using IngestStudio.Formats.Reading;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts;
using IngestStudio.Operations;
using IngestStudio.Query;
using IngestStudio.Reading;
using IngestStudio.Runs;

namespace IngestStudio.Develop;

/// <summary>A tab's SQL session. It starts with the first run, and its temporary views last until it is disposed.</summary>
internal sealed partial class ScriptRunner(
    StudioLake lake, StudioOptions options, Warehouse catalog, ReadRules rules, RunService runs, ResultFolder folder,
    RunningQueries queries, Gate gate, ILogger<ScriptRunner> logger) : IDisposable
{
    private const int ProgressEveryMs = 200;

    private ScriptSession? _session;
    private CancellationTokenSource? _running;

    public bool IsRunning => _running is not null;

    /// <summary>Not a service itself, because the container would keep it until the browser's window closes.</summary>
    public static ScriptRunner Create(IServiceProvider services) => ActivatorUtilities.CreateInstance<ScriptRunner>(services);

    /// <summary>Never throws: whatever happens ends up in <paramref name="output"/>.</summary>
    /// <param name="tick">Called at once and then several times a second, to show progress.</param>
    public async Task RunAsync(string text, CellLanguage language, QueryOutput output, Action tick)
    {
        using var running = _running = new CancellationTokenSource();
        var resolver = gate.Caller.Role >= Role.Engineer ? lake.Resolver : new ReadOnlyLake(lake.Resolver, gate);
        var guarded = catalog.GuardedBy((action, subject, change) => gate.Run(Role.Engineer, action, subject, change));
        var session = _session ??= new ScriptSession(new ScriptOptions(resolver, guarded)
        {
            Account = options.Account,
            Read = () => rules.Attach(ReadOptions.Detect),
            Limits = QueryLimits.Shared,
            User = gate.Caller.Name,
            RunWrite = (write, cancellation) => runs.RunAsync(write, cancellation).GetAwaiter().GetResult(),
        });
        var dialect = language == CellLanguage.TSql ? SqlDialect.TSql : SqlDialect.DuckDb;
        var work = queries.FollowAsync(
            Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default), dialect, running);
        for (; !work.IsCompleted; await Task.WhenAny(work, Task.Delay(ProgressEveryMs)))
            tick();
        _running = null;
        output.End(await work);

        QueryState Run()
        {
            try
            {
                return session.Run(text, dialect, told => Take(told, output), running.Token) ? QueryState.Succeeded : QueryState.Failed;
            }
            catch (OperationCanceledException)
            {
                return QueryState.Cancelled;
            }
            catch (Exception error)
            {
                var isExpected = error is StudioException or IOException;
                if (!isExpected)
                    LogFault(error);
                output.Add(new ScriptError(1, 1, isExpected ? error.Message : $"Unexpected fault: {error.Message} See the server's log."));
                return QueryState.Failed;
            }
        }
    }

    /// <summary>Blocks.</summary>
    public IReadOnlyList<TemporaryObject> Temporaries() => _session?.Temporaries() ?? [];

    public void Cancel() => _running?.Cancel();

    /// <summary>Ends the session. Another run starts a new one.</summary>
    public void Dispose()
    {
        Cancel();
        if (_session is { } ending)
            _ = Task.Run(ending.Dispose);
        _session = null;
    }

    private void Take(ScriptEvent told, QueryOutput output)
    {
        if (told is not ResultSet rows)
        {
            output.Add(told);
        }
        else if (output.Results.Count < QueryOutput.MaxResults)
        {
            output.Add(SpooledResult.Write(folder.Root, rows.Schema, rows.Next, count => output.RowsSoFar = count));
        }
        else
        {
            for (output.RowsSoFar = 0; rows.Next() is { } batch;)
                output.RowsSoFar += batch.RowCount;
            output.Add(new ScriptWarning(rows.Line, $"These rows are not shown: a run keeps its first {QueryOutput.MaxResults} results."));
        }
    }

    [LoggerMessage(LogLevel.Error, "A script failed unexpectedly.")]
    private partial void LogFault(Exception error);
}
