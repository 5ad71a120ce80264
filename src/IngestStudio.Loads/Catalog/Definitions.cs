using System.Text.Json;

namespace IngestStudio.Loads.Catalog;

internal enum ObjectKind
{
    Table,
    View,
    ExternalTable,
}

/// <summary>Anything that the catalog stores about a name.</summary>
/// <param name="Name">As its creator spelled it.</param>
internal record Definition(string Name)
{
    private const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <param name="owner">What an error names.</param>
    public static T Parse<T>(string json, object owner)
        where T : Definition
    {
        if (FormatVersions.IsNewer(json, CurrentFormatVersion))
            throw new CatalogException(FormatVersions.Refusal(owner));
        try
        {
            return JsonSerializer.Deserialize<T>(json, LoadDefinition.Json) is { Name: not null } definition
                ? definition
                : throw new JsonException("It has no name.");
        }
        catch (JsonException error)
        {
            throw new CatalogException($"{owner}: the definition is damaged. {error.Message}");
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, GetType(), LoadDefinition.Json);
}

internal sealed record ObjectDefinition(string Name, ObjectKind Kind) : Definition(Name)
{
    /// <summary>The Delta property that holds a table's definition, so that one commit creates both.</summary>
    public const string Property = "ingeststudio.definition";

    /// <summary>For a table, only the columns that T-SQL declared; a load may have added others.</summary>
    public IReadOnlyList<CatalogColumn> Columns { get; init; } = [];

    /// <summary>A view's query.</summary>
    public string? Query { get; init; }

    public SqlDialect? Dialect { get; init; }

    public ExternalFiles? Files { get; init; }
}

/// <param name="Type">As T-SQL declared it, or else the stored type.</param>
internal sealed record CatalogColumn(string Name, string Type, bool IsNullable = true)
{
    /// <summary>A T-SQL expression.</summary>
    public string? Default { get; init; }

    public Identity? Identity { get; init; }

    public string? Collation { get; init; }
}

internal sealed record Identity(long Seed, long Step);

internal sealed record DataSource(string Name, string Location, bool IsHadoop) : Definition(Name);

internal sealed record FileFormat(string Name, FileLayout Layout) : Definition(Name);

/// <param name="Name">As <see cref="TableName.Escaped"/> gives it.</param>
/// <param name="Text">The whole CREATE PROCEDURE or CREATE FUNCTION statement.</param>
internal sealed record Procedure(string Name, string Text) : Definition(Name)
{
    /// <summary><c>FN</c> for a scalar function, <c>IF</c> for an inline one, and null for a procedure.</summary>
    public string? FunctionType { get; init; }

    /// <summary>As <c>sys.objects</c> has it.</summary>
    internal string Type => FunctionType ?? "P";
}
