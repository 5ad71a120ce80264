using System.Text.Json;
using IngestStudio.Lake;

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
/// <param name="Text">The whole CREATE PROCEDURE statement.</param>
internal sealed record Procedure(string Name, string Text) : Definition(Name);

internal enum FileType
{
    Csv,
    Parquet,
    Delta,
}

/// <summary>How COPY INTO and external tables read their files. Nothing is detected but the encoding.</summary>
internal sealed record FileLayout(FileType Type)
{
    public string Delimiter { get; init; } = ",";

    public string Quote { get; init; } = "\"";

    public string RowTerminator { get; init; } = "\n";

    public int FirstRow { get; init; } = 1;

    public string? Encoding { get; init; }

    /// <summary>An order such as <c>dmy</c>, or a pattern such as <c>dd/MM/yyyy</c>.</summary>
    public string? DateFormat { get; init; }

    /// <summary>Whether an empty field is 0, empty text or 1900-01-01 rather than NULL.</summary>
    public bool UsesTypeDefaults { get; init; }
}

/// <summary>
/// Where an external table's rows are. It keeps a copy of its data source and file format, and names them to guard their DROP.
/// </summary>
/// <param name="IsHadoop">Whether folders recurse, and Parquet columns of other names are taken in order.</param>
internal sealed record ExternalFiles(string Location, bool IsHadoop, FileLayout Layout, string DataSource, string FileFormat)
{
    /// <summary>How many bad rows a query may leave out.</summary>
    public long RejectValue { get; init; }

    /// <summary>The address of the folder that gets a copy of them.</summary>
    public string? RejectedRowLocation { get; init; }
}

internal sealed class CatalogException(string message) : StudioException(message);
