using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Typing;

/// <summary>How the text of one column becomes values.</summary>
internal sealed record ColumnReading(DataType Type)
{
    public bool DecimalComma { get; init; }

    public bool MonthFirst { get; init; }

    /// <summary>False while no value has shown whether the day or the month comes first.</summary>
    public bool KnowsDateOrder { get; init; }

    public bool AllowsPlus { get; init; }

    public bool AllowsLeadingZeros { get; init; }

    /// <summary>Currency signs are dropped and null markers become nulls.</summary>
    public bool Converts { get; init; }

    /// <summary>A value that does not fit a declared type is rejected; one that does not fit an inferred type widens it.</summary>
    public bool IsDeclared { get; init; }

    public bool IsNullable { get; init; } = true;

    public Doubt Doubt { get; init; }
}

/// <summary>Why more values could still change a column's reading.</summary>
internal enum Doubt
{
    None,
    NoValues,
    DateOrder,
    NumberStyle,
}
