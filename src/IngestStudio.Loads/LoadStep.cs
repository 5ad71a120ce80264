namespace IngestStudio.Loads;

public enum StepKind
{
    /// <summary>Keeps <see cref="LoadStep.Columns"/>, in that order.</summary>
    Select,

    /// <summary>Gives <see cref="LoadStep.Column"/> the <see cref="LoadStep.Name"/>.</summary>
    Rename,

    /// <summary>Converts <see cref="LoadStep.Column"/> to <see cref="LoadStep.Type"/>. A value that would change makes a bad row.</summary>
    Cast,

    /// <summary>Keeps the rows for which <see cref="LoadStep.Expression"/> is true.</summary>
    Filter,

    /// <summary>Adds or replaces <see cref="LoadStep.Column"/> with the value of <see cref="LoadStep.Expression"/>.</summary>
    Derive,

    /// <summary>Keeps the first of the rows that agree in <see cref="LoadStep.Columns"/>; in all columns if none are named.</summary>
    Deduplicate,

    /// <summary>Lifts struct fields, and explodes the arrays in <see cref="LoadStep.Columns"/>; the first if none are named.</summary>
    Flatten,
}

/// <summary>One change to the rows on their way to the table. Its kind says which members it uses.</summary>
public sealed record LoadStep(StepKind Kind)
{
    public IReadOnlyList<string>? Columns { get; init; }

    public string? Column { get; init; }

    public string? Name { get; init; }

    /// <summary>As in a declared schema: <c>decimal(9,2)</c>, <c>long not null</c>.</summary>
    public string? Type { get; init; }

    /// <summary>SQL in DuckDB's dialect, about one row.</summary>
    public string? Expression { get; init; }
}
