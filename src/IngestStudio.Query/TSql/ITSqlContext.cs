using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>What the names in a statement stand for. Null means that there is no such thing.</summary>
internal interface ITSqlContext
{
    /// <summary>As SET DATEFIRST counts: 1 is Monday, and 7 is Sunday.</summary>
    int FirstWeekday { get; }

    TableSql? FindTable(SchemaObjectName name);

    FunctionStatementBody? FindFunction(SchemaObjectName name);

    /// <param name="name">With its <c>@</c> or <c>@@</c>.</param>
    TypedSql? FindVariable(string name);

    /// <summary>For functions that ask about the catalog, such as OBJECT_ID.</summary>
    /// <param name="name">In capitals.</param>
    TypedSql? CallFunction(string name, IReadOnlyList<TypedSql> arguments);

    LakeLocation Locate(string path, string? dataSource);

    /// <summary>SQL that reads the dataset, to stand after FROM.</summary>
    string Scan(Dataset dataset);

    void Warn(Finding finding);

    /// <summary>Takes rejected rows on any thread, and writes them below this folder of the lake when the statement ends.</summary>
    Action<Finding> KeepRejected(string folder, string? dataSource);

    /// <summary>The first value that a query in DuckDB's SQL gives, as text.</summary>
    string? ValueOf(string sql);
}
