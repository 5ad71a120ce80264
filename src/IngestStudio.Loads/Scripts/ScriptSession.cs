using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.DuckDb;
using IngestStudio.Loads.Scripts.TSql;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts;

/// <summary>
/// Runs scripts in either dialect, one at a time. Temporary tables and views last until it is disposed, and both dialects see them.
/// It has a DuckDB of its own, so its limits are not shared with any other session.
/// </summary>
internal sealed class ScriptSession(ScriptOptions options) : IDisposable
{
    private readonly SessionState _state = new(options);
    private readonly Lock _running = new();
    private IReadOnlyList<TemporaryObject>? _temporaries = [];

    /// <summary>Blocks, and calls the listener on this thread.</summary>
    /// <returns>False if it ended with a <see cref="ScriptError"/>.</returns>
    /// <exception cref="OperationCanceledException">It was cancelled. The session can be used again.</exception>
    public bool Run(string script, SqlDialect dialect, Action<ScriptEvent> listener, CancellationToken cancellation = default)
    {
        lock (_running)
        {
            try
            {
                (_state.Read, _temporaries) = (options.Read(), null);
                var run = new ScriptRun(_state, script, listener, cancellation);
                if (dialect == SqlDialect.DuckDb)
                    DuckScript.Run(run);
                else
                    TSqlRunner.Run(run, script);
                return true;
            }
            catch (StudioException error)
            {
                listener(error is QueryException placed
                    ? new ScriptError(Math.Max(1, placed.Line), Math.Max(1, placed.Column), placed.Reason, FileAtFault(error))
                    : new ScriptError(1, 1, error.Message));
                return false;
            }
        }
    }

    /// <summary>Does not wait: while a script runs, there seem to be none.</summary>
    public IReadOnlyList<TemporaryObject> Temporaries()
    {
        if (!_running.TryEnter())
            return [];
        try
        {
            return _temporaries ??= _state.Temporaries();
        }
        finally
        {
            _running.Exit();
        }
    }

    /// <summary>Waits for a running script, so cancel that first.</summary>
    public void Dispose()
    {
        lock (_running)
        {
            _temporaries = [];
            _state.Dispose();
        }
    }

    private static string? FileAtFault(Exception? error) => error switch
    {
        null => null,
        ReadException read => read.Finding.File,
        _ => FileAtFault(error.InnerException),
    };
}

internal sealed record TemporaryObject(string Name, IReadOnlyList<CatalogColumn> Columns);
