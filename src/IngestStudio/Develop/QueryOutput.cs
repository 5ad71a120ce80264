using System.Collections.Immutable;
using System.Diagnostics;
using IngestStudio.Loads.Scripts;

namespace IngestStudio.Develop;

/// <summary>What one run has produced so far. The run adds to it on its own thread while a page reads it.</summary>
public sealed class QueryOutput : IDisposable
{
    internal const int MaxResults = 20;
    internal const int MaxMessages = 500;

    private readonly Lock _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private bool _isDisposed;

    /// <summary>Where the text that is run starts in its editor, counted from 1.</summary>
    internal (int Line, int Column) Start { get; init; } = (1, 1);

    internal QueryState State { get; private set; }

    internal TimeSpan Elapsed => _clock.Elapsed;

    /// <summary>Of the result set that is being read.</summary>
    internal long RowsSoFar { get; set; }

    internal ImmutableList<PagedRows> Results { get; private set; } = [];

    /// <summary>The last <see cref="MaxMessages"/>, with the editor's line numbers.</summary>
    internal ImmutableList<ScriptEvent> Messages { get; private set; } = [];

    internal long MessagesDropped { get; private set; }

    internal ScriptError? Error => Messages.LastOrDefault() as ScriptError;

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            Results.ForEach(result => result.Dispose());
        }
    }

    internal void Add(PagedRows result)
    {
        lock (_gate)
        {
            (Results, RowsSoFar) = (Results.Add(result), 0);
            if (_isDisposed)
                result.Dispose();
        }
    }

    internal void Add(ScriptEvent message)
    {
        if (message is ScriptError { Line: 1 } error)
            message = error with { Column = error.Column + Start.Column - 1 };
        var isFull = Messages.Count == MaxMessages;
        MessagesDropped += isFull ? 1 : 0;
        Messages = (isFull ? Messages.RemoveAt(0) : Messages).Add(message with { Line = message.Line + Start.Line - 1 });
    }

    internal void End(QueryState state)
    {
        _clock.Stop();
        State = state;
    }
}
