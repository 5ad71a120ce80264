using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts;

/// <summary>Something that a running script has to tell.</summary>
/// <param name="Line">Counted from 1 in the script: the statement's first, or an error's own.</param>
internal abstract record ScriptEvent(int Line);

/// <summary>
/// Rows to be read before the listener returns. Let what <see cref="Next"/> throws pass: it becomes a <see cref="ScriptError"/>.
/// </summary>
/// <param name="Next">The next rows, or null at the end. A batch is valid until the next call.</param>
internal sealed record ResultSet(int Line, Schema Schema, Func<ColumnBatch?> Next) : ScriptEvent(Line)
{
    /// <summary>It can be read once.</summary>
    public Dataset AsDataset() => new StreamDataset("query", Schema, () => Next);
}

/// <summary>A statement is done.</summary>
/// <param name="Text">A sentence, such as "148 rows inserted into dbo.sale."</param>
internal sealed record ScriptMessage(int Line, string Text, TimeSpan Elapsed) : ScriptEvent(Line)
{
    /// <summary>True if it only counts the rows of the result set before it.</summary>
    public bool EndsResult { get; init; }

    /// <summary>The write that it made, if any.</summary>
    public Guid? RunId { get; init; }
}

/// <param name="File">The lake path of the file that it is about, if it is about one.</param>
internal sealed record ScriptWarning(int Line, string Text, string? File = null) : ScriptEvent(Line);

/// <summary>The script ends here. The statements before this one have run.</summary>
/// <param name="File">The lake path of the file at fault, for the file doctor.</param>
internal sealed record ScriptError(int Line, int Column, string Text, string? File = null) : ScriptEvent(Line)
{
    public override string ToString() => $"Line {Line}, column {Column}: {Text}";
}
