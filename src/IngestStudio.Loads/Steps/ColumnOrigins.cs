using IngestStudio.Formats.Columns;

namespace IngestStudio.Loads.Steps;

/// <summary>Follows a column back through the steps, to hand a type or a condition to the source.</summary>
internal static class ColumnOrigins
{
    /// <summary>The source column that <paramref name="name"/> is after these steps, or null if they compute or convert it.</summary>
    public static string? Of(string name, IEnumerable<LoadStep> steps)
    {
        foreach (var step in steps.Reverse())
        {
            var isIt = name.Equals(step.Column, StringComparison.OrdinalIgnoreCase);
            if (step.Kind == StepKind.Rename && name.Equals(step.Name, StringComparison.OrdinalIgnoreCase))
                name = step.Column ?? name;
            else if (step.Kind == StepKind.Flatten || (isIt && step.Kind is StepKind.Derive or StepKind.Cast or StepKind.Rename))
                return null;
        }

        return name;
    }

    /// <summary>
    /// The casts that a text source can make while parsing, where it still has the raw row and knows the column's style.
    /// They end at the first step that drops rows or looks at values.
    /// </summary>
    public static IEnumerable<Column> EarlyCasts(IReadOnlyList<LoadStep> steps)
    {
        for (var i = 0; i < steps.Count && steps[i].Kind is StepKind.Select or StepKind.Rename or StepKind.Cast; i++)
        {
            if (steps[i] is { Kind: StepKind.Cast, Column: { } column } && Of(column, steps.Take(i)) is { } origin)
                yield return Pipeline.ParseType(steps[i], i) with { Name = origin };
        }
    }
}
