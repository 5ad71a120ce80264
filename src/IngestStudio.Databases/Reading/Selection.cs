using IngestStudio.Databases.Dialects;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Databases.Reading;

/// <param name="Value">As <see cref="ValueText"/> spells it.</param>
internal sealed record LowerBound(string Column, DataType Type, string Value);

/// <summary>Which rows the server is asked for: those of a table, or of one query.</summary>
internal sealed record Selection(DatabaseTable? Table, string? Query)
{
    private static readonly string[] Openings = ["SELECT", "WITH", "VALUES", "TABLE"];

    public LowerBound? Above { get; init; }

    /// <exception cref="OptionException">The text is not one statement that only reads.</exception>
    public static Selection OfQuery(string query, DatabaseDialect dialect)
    {
        var tokens = dialect.Tokens.Matches(query).Where(token => !token.Groups["comment"].Success).ToList();
        while (tokens is [.., { Value: ";" }])
            tokens.RemoveAt(tokens.Count - 1);
        var words = tokens.SkipWhile(token => token.Value == ";").ToList();
        if (words.Exists(token => token.Value == ";"))
            throw new OptionException("The query must be one statement.");
        if (!Openings.Contains(words.Find(token => token.Value != "(")?.Value, StringComparer.OrdinalIgnoreCase))
            throw new OptionException("The query must be a SELECT: a source is only read.");
        if (words.Find(token => dialect.WritingWords.Contains(token.Value, StringComparer.OrdinalIgnoreCase)) is { } word)
            throw new OptionException($"The query must not hold {word.Value.ToUpperInvariant()}: a source is only read.");
        return new Selection(null, query[words[0].Index..(words[^1].Index + words[^1].Length)]);
    }
}
