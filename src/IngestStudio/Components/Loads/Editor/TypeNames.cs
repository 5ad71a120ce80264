namespace IngestStudio.Components.Loads.Editor;

internal static class TypeNames
{
    public static IReadOnlyList<string> Common { get; } =
        ["text", "long", "integer", "short", "double", "decimal(18,2)", "decimal(38,10)", "boolean", "date", "timestamp"];
}
