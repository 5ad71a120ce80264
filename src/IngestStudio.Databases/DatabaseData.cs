using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Databases;

/// <summary>Finds saved connections. A lake resolver that also is one serves <c>db:</c> addresses.</summary>
internal interface IDatabaseResolver
{
    /// <summary>Throws if the user may not send SQL of their own to a database.</summary>
    void PermitQuery(string connection)
    {
    }

    /// <summary>The address of the folder that keeps the rejected rows of loads into databases, with its closing separator.</summary>
    string RejectsFolder { get; }

    /// <exception cref="StudioException">There is no such connection, or its secret cannot be had.</exception>
    Database Find(string connection);
}

internal static class DatabaseData
{
    public static IDatabaseResolver Databases(this ILakeResolver resolver) =>
        resolver as IDatabaseResolver ?? throw new DatabaseException("No database connection can be used here.");

    /// <summary>Opens a <c>db:</c> address. Of the options, only declared columns apply.</summary>
    public static DatabaseDataset Open(
        ILakeResolver resolver, string address, string? query, ReadOptions options, CancellationToken cancellation)
    {
        var (connection, table) = DatabaseAddress.Parse(address);
        if (query is not null)
            resolver.Databases().PermitQuery(connection);
        var dataset = DatabaseDataset.Open(resolver.Databases().Find(connection), table, query, cancellation);
        if (options.Schema is null)
            return dataset;
        var declared = SchemaText.Parse(options.Schema);
        var typed = (DatabaseDataset)dataset.ReadAs(declared, declared: true);
        return declared.FirstOrDefault(column =>
                typed.Schema.IndexOf(column.Name) is var i && (i < 0 || typed.Schema[i].Type != column.Type)) is { } odd
            ? throw new OptionException($"{address} has no column {CellText.Quote(odd.Name)} that can be read as {odd.Type}.")
            : typed;
    }
}
