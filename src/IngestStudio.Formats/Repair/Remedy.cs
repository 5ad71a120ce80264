using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Repair;

public enum Remedy
{
    /// <summary>Cuts a file or a line that lost its row terminators into rows.</summary>
    Resplit,

    /// <summary>Joins the lines of a row that a line break split, keeping the break in the value.</summary>
    Rejoin,
    QuoteAsText,
    RemoveEmptyField,
    SplitFusedFields,
    UseOtherDelimiter,

    /// <summary>Fills a short row with nulls: at its end, or from a chosen column.</summary>
    Pad,

    /// <summary>Puts surplus fields, with their delimiters, into a chosen column.</summary>
    MergeSurplus,

    /// <summary>
    /// Replaces one cell text or, for the kind <see cref="FindingKind.WrongType"/>, all that are out of place in a column.
    /// </summary>
    ReplaceValue,

    /// <summary>Reads bytes that the encoding does not allow as U+FFFD.</summary>
    ReplaceInvalidBytes,
    EditRow,
    Quarantine,

    /// <summary>Reads a column's currency amounts as numbers and its null markers as nulls.</summary>
    Convert,
    ReadDayFirst,
    ReadMonthFirst,
    ReadDecimalComma,
    ReadDecimalPoint,
}
