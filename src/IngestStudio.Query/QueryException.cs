using IngestStudio.Lake;

namespace IngestStudio.Query;

/// <summary>A statement failed. Line and column count from 1 in the user's script, and are 0 where no place is known.</summary>
internal sealed class QueryException(string reason, int line = 0, int column = 0, Exception? cause = null)
    : StudioException(line > 0 ? $"Line {line}, column {column}: {reason}" : reason, cause)
{
    public string Reason { get; } = reason;

    public int Line { get; } = line;

    public int Column { get; } = column;

    public static QueryException At(string script, int offset, string reason, Exception? cause = null)
    {
        var before = script.AsSpan(0, Math.Min(offset, script.Length));
        return new QueryException(reason, before.Count('\n') + 1, before.Length - before.LastIndexOf('\n'), cause);
    }
}
