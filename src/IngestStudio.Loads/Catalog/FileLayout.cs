namespace IngestStudio.Loads.Catalog;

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

    /// <summary>Takes the place of <see cref="RejectValue"/>.</summary>
    public RejectShare? RejectShare { get; init; }

    /// <summary>The address of the folder that gets a copy of them.</summary>
    public string? RejectedRowLocation { get; init; }
}

/// <param name="Sample">The fewest rows to judge the share of bad ones by.</param>
internal sealed record RejectShare(double Percent, long Sample);
