using IngestStudio.Loads.Catalog;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>What CATCH can ask about an error.</summary>
/// <param name="Catcher">The procedure that caught it, if any.</param>
internal sealed record CaughtError(QueryException Error, TableName? Catcher)
{
    private static readonly (string Words, int Number)[] Numbers =
    [
        ("Invalid column name", 207), ("Invalid object name", 208), ("to data type date", 241), ("Conversion failed", 245),
        ("does not allow NULL", 515), ("already an object", 2714), ("overflow", 8115), ("Divide by zero", 8134),
        ("would be truncated", 8152),
    ];

    /// <summary>Whether no statement has ended since.</summary>
    public bool IsLatest { get; set; } = true;

    public int Number => Cause<RaisedException>()?.Number
        ?? Numbers.Where(known => Error.Reason.Contains(known.Words, StringComparison.OrdinalIgnoreCase)).Select(known => known.Number)
            .FirstOrDefault(RaisedException.UsualNumber);

    public int Severity => Cause<RaisedException>()?.Severity ?? RaisedException.UsualSeverity;

    public int State => Cause<RaisedException>()?.State ?? 1;

    public TableName? Procedure => Cause<ProcedureException>()?.Procedure ?? Catcher;

    private T? Cause<T>()
        where T : Exception
    {
        T? first = null;
        for (Exception? cause = Error; cause is not null; cause = cause.InnerException)
            first = cause as T ?? first;
        return first;
    }
}

/// <summary>The cause of an error that THROW or RAISERROR makes.</summary>
internal sealed class RaisedException(int number, int severity, int state) : Exception
{
    public const int UsualNumber = 50000;
    public const int UsualSeverity = 16;

    public int Number => number;

    public int Severity => severity;

    public int State => state;
}

/// <summary>Stands among the causes of an error that has left a procedure.</summary>
internal sealed class ProcedureException(TableName procedure, Exception cause) : Exception(null, cause)
{
    public TableName Procedure => procedure;
}
