using System.Globalization;
using System.Text.RegularExpressions;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Typing;

/// <summary>Parses a declared schema: <c>id long not null, "net price" decimal(9,2)</c>. Spark's and SQL's type names work too.</summary>
internal static partial class SchemaText
{
    /// <exception cref="OptionException">The text is not a schema.</exception>
    public static Schema Parse(string text)
    {
        var (columns, position) = (new List<Column>(), 0);
        do
        {
            var match = ColumnPattern().Match(text, position);
            if (!match.Success)
                throw Invalid($"expected a name and a type at {CellText.Quote(text[position..])}");
            var name = match.Groups["name"].Value.Replace("\"\"", "\"", StringComparison.Ordinal);
            if (columns.Exists(column => column.Name == name))
                throw Invalid($"{CellText.Quote(name)} is declared twice");
            columns.Add(new Column(name, TypeOf(match), IsNullable: !match.Groups["required"].Success));
            position += match.Length;
        }
        while (position < text.Length);
        return new Schema(columns);
    }

    private static DataType TypeOf(Match match) => match.Groups["type"].Value.ToLowerInvariant() switch
    {
        "boolean" or "bool" or "bit" => DataType.Boolean,
        "byte" => DataType.Byte,
        "short" or "smallint" or "tinyint" => DataType.Short,
        "integer" or "int" => DataType.Integer,
        "long" or "bigint" => DataType.Long,
        "float" or "real" => DataType.Float,
        "double" => DataType.Double,
        "date" => DataType.Date,
        "timestamp" or "datetime" or "datetime2" => DataType.Timestamp,
        "text" or "string" or "varchar" or "nvarchar" or "char" or "nchar" or "uniqueidentifier" => DataType.Text,
        "binary" or "varbinary" => DataType.Binary,
        "decimal" or "numeric" => (Number(match, "precision") ?? DataType.MaxLongPrecision, Number(match, "scale") ?? 0) switch
        {
            ( >= 1 and <= DataType.MaxPrecision and var precision, var scale) when scale <= precision => DataType.Decimal(precision, scale),
            _ => throw Invalid($"a decimal has 1 to {DataType.MaxPrecision} digits, and no more of them after the point"),
        },
        var other => throw Invalid($"'{other}' is not a type; use long, integer, decimal(p,s), double, boolean, date, timestamp or text"),
    };

    private static int? Number(Match match, string group) =>
        int.TryParse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture, out var value) ? value : null;

    private static OptionException Invalid(string reason) => new($"The schema is not valid: {reason}.");

    [GeneratedRegex("""
        \G\s*(?: "(?<name>(?:[^"]|"")+)" | `(?<name>[^`]+)` | \[(?<name>[^\]]+)\] | (?<name>[^\s,:"`\[]+) )
        (?:\s*:\s*|\s+) (?<type>\w+) (?:\s*\(\s*(?<precision>\d{1,5}|max)\s*(?:,\s*(?<scale>\d{1,5})\s*)?\))?
        (?:\s+(?<required>not\s+)?null)? \s*(?:,|\z)
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ColumnPattern();
}
