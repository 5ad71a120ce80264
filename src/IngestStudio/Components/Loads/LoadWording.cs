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

    public static string Hint(this NewColumnPolicy policy) => policy switch
    {
        NewColumnPolicy.Add => "Add them to the table. Earlier rows have nulls there.",
        NewColumnPolicy.Rescue => "Keep their values, as JSON, in the column _rescued_data.",
        _ => "Stop, and load nothing of that batch.",
    };

    public static string Hint(this WindowOutput output) => output switch
    {
        WindowOutput.Append => "Write each window once, when the watermark has passed its end.",
        WindowOutput.Update => "Write each window at once, and update it until the watermark has passed.",
        _ => "Rewrite all windows with each batch. None closes, so keep to few keys.",
    };

    public static WriteMode[] Modes(this LoadDefinition load) =>
        load.Watch || load.ReadsTopic ? [WriteMode.Append, WriteMode.Merge] : Enum.GetValues<WriteMode>();

    /// <summary>Null for a mode that never changes the columns, and where a stream's own setting decides.</summary>
    public static string? MergeSchemaLabel(this LoadDefinition load) => load.Mode switch
    {
        _ when !load.MergeSchema && (load.Watch || load.Stream?.NewColumns is not null) => null,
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
