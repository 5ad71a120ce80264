using System.Text.RegularExpressions;
using IngestStudio.Formats.Columns;
using IngestStudio.Lake;

namespace IngestStudio.SavedLoads;

/// <summary>Users' text as Python literals and Spark names, so that it stays text.</summary>
internal static partial class SparkText
{
    public static string Literal(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    /// <summary>Spark knows no connections, so the name of one stands where its account's belongs.</summary>
    public static string Location(string address) =>
        address.StartsWith(MountedStore.Prefix, StringComparison.Ordinal) && address.Split('/') is [var mount, var container, .. var path]
            ? Literal($"abfss://{container}@<account of {mount}>.dfs.core.windows.net/{string.Join('/', path)}")
            : address.Contains("://", StringComparison.Ordinal) ? Literal(StorageUrl.WithoutQuery(address)) : $"lake + {Literal(address)}";

    public static string Literals(IEnumerable<string> texts) => string.Join(", ", texts.Select(Literal));

    public static string Name(string column) => $"`{column.Replace("`", "``", StringComparison.Ordinal)}`";

    public static string Col(string column) => $"F.col({Literal(Name(column))})";

    public static string Option(string name, string value) => $"    .option(\"{name}\", {Literal(value)})";

    public static string Columns(IEnumerable<Column> columns) =>
        string.Join(", ", columns.Select(column => $"{Name(column.Name)} {TypeOf(column.Type)}"));

    public static string TypeOf(DataType type) => type.Kind switch
    {
        TypeKind.Text => "string",
        TypeKind.Struct => $"struct<{string.Join(", ", type.Children.Select(field => $"{Name(field.Name)}: {TypeOf(field.Type)}"))}>",
        TypeKind.Array => $"array<{TypeOf(type.Children[0].Type)}>",
        TypeKind.Map => $"map<{TypeOf(type.Children[0].Type)}, {TypeOf(type.Children[1].Type)}>",
        _ => $"{type}",
    };

    /// <summary>Spark reads double quotes as text, and backslashes in text as escapes.</summary>
    public static string Expression(string duckDb) => $"F.expr({Literal(Quoted().Replace(duckDb, match => Requote(match.Value)))})";

    private static string Requote(string token) => token[0] == '"'
        ? Name(token[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal))
        : $"'{token[1..^1].Replace(@"\", @"\\", StringComparison.Ordinal).Replace("''", @"\'", StringComparison.Ordinal)}'";

    private static string Escape(char character) => character switch
    {
        '"' or '\\' => $"\\{character}",
        '\n' => @"\n",
        '\t' => @"\t",
        _ => char.IsControl(character) ? $"\\x{(int)character:x2}" : $"{character}",
    };

    [GeneratedRegex("""'(?:[^']|'')*'|"(?:[^"]|"")*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Quoted();
}
