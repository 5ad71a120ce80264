using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>What a load would do, as far as the start of its source and the table's log tell.</summary>
/// <param name="TableSchema">The table's columns afterwards.</param>
public sealed record LoadPlan(Dataset Source, Schema TableSchema, bool TargetExists, IReadOnlyList<string> Warnings)
{
    /// <summary>The rows as they would be written, for a preview.</summary>
    public required Dataset Output { get; init; }

    /// <summary>The columns before each step, and last those after all.</summary>
    public required IReadOnlyList<Schema> StepSchemas { get; init; }
}
