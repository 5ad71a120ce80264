using IngestStudio.Formats.Reading;
using IngestStudio.Loads;

namespace IngestStudio.Components.Loads;

/// <summary>How the dialog and the editor explain a load's settings.</summary>
internal static class LoadWording
{
    public static string Hint(this WriteMode mode) => mode switch
    {
        WriteMode.Append => "Add the rows to those it has.",
        WriteMode.Overwrite => "Replace its rows.",
        WriteMode.Ignore => "Leave it as it is and load nothing.",
        WriteMode.Merge => "Update the rows with the same key, and insert the rest.",
        _ => "Stop, and leave it as it is.",
    };

    public static string Hint(this BadRowPolicy policy) => policy switch
    {
        BadRowPolicy.Permissive => "Load what can be read, with the raw text in _corrupt_record.",
        BadRowPolicy.Drop => "Count them and load the rest.",
        BadRowPolicy.Fail => "Stop at the first one and load nothing.",
        _ => "Keep them aside, with line and reason, and load the rest.",
    };

    /// <summary>Null for a mode that never changes the columns.</summary>
    public static string? MergeSchemaLabel(this WriteMode mode) => mode switch
    {
        WriteMode.Append or WriteMode.Merge => "Merge schema: add new columns",
        WriteMode.Overwrite => "Merge schema: replace the columns too",
        _ => null,
    };

    public static string Title(this StepKind kind) => kind switch
    {
        StepKind.Select => "Select columns",
        StepKind.Filter => "Filter rows",
        StepKind.Derive => "Derived column",
        StepKind.Deduplicate => "Drop duplicates",
        _ => $"{kind}",
    };

    public static string Summary(this LoadStep step) => step.Kind switch
    {
        StepKind.Rename => $"{step.Column} → {step.Name}",
        StepKind.Cast => $"{step.Column} as {step.Type}",
        StepKind.Filter => step.Expression ?? "",
        StepKind.Derive => $"{step.Column} = {step.Expression}",
        _ when step.Columns is [_, ..] columns => string.Join(", ", columns),
        StepKind.Deduplicate => "all columns",
        _ => "",
    };

    /// <summary>The options that change which rows and columns a source has. Null if there are none.</summary>
    public static string? Shape(this ReadOptions read)
    {
        string?[] parts =
        [
            read.Flatten switch { null => null, "" or "-" => "Flattened", var arrays => $"Flattened by {arrays}" },
            read.KeepEmpty == true ? "Empty arrays kept" : null,
            read.Version is { } version ? $"Version {version}" : null,
            read.AsOf is { } moment ? $"As of {moment:u}" : null,
        ];
        return string.Join(" · ", parts.OfType<string>()) is { Length: > 0 } text ? text : null;
    }

    public static LoadDefinition WithMode(this LoadDefinition load, WriteMode mode) =>
        load with { Mode = mode, MergeSchema = false, Key = mode == WriteMode.Merge ? load.Key : [] };

    public static IReadOnlyList<string> Toggle(this IReadOnlyList<string> names, string name) =>
        [.. names.Contains(name) ? names.Where(other => other != name) : names.Append(name)];
}
