using System.Data.Common;
using IngestStudio.Formats.Columns;
using Microsoft.Data.SqlClient;

namespace IngestStudio.Databases.Writing;

internal sealed class SqlServerWriter(Database database) : TableWriter(database)
{
    private const int LongestName = 128;

    // Without these, a bulk copy skips constraints and triggers, and replaces nulls and identities with values of its own.
    private const SqlBulkCopyOptions AsInsertWould = SqlBulkCopyOptions.CheckConstraints | SqlBulkCopyOptions.FireTriggers
        | SqlBulkCopyOptions.KeepNulls;

    public override string Stage => "#ingeststudio_stage";

    protected override string FindQuery => "SELECT OBJECT_ID(@value)";

    protected override string RequiredColumnsQuery =>
        "SELECT name FROM sys.columns WHERE object_id = OBJECT_ID(@value) AND is_nullable = 0 "
        + "AND default_object_id = 0 AND is_identity = 0 AND is_computed = 0 AND TYPE_NAME(system_type_id) <> 'timestamp'";

    /// <param name="isKey">A key must be short enough to be indexed.</param>
    public static string NameOf(DataType type, bool isKey) => type.Kind switch
    {
        TypeKind.Boolean => "bit",
        TypeKind.Byte or TypeKind.Short => "smallint",
        TypeKind.Integer => "int",
        TypeKind.Long => "bigint",
        TypeKind.Float => "real",
        TypeKind.Double => "float",
        TypeKind.Decimal => $"decimal({type.Precision}, {type.Scale})",
        TypeKind.Date => "date",
        TypeKind.Timestamp => "datetimeoffset(6)",
        TypeKind.TimestampNtz => "datetime2(6)",
        TypeKind.Binary => isKey ? "varbinary(900)" : "varbinary(max)",
        _ => isKey ? "nvarchar(450)" : "nvarchar(max)",
    };

    public override bool Allows(string name) => name.Length <= LongestName;

    public override long Copy(Session session, string table, IReadOnlyList<DbColumn> columns, IEnumerable<ColumnBatch> batches)
    {
        var options = AsInsertWould | (columns.Any(column => column.IsIdentity == true) ? SqlBulkCopyOptions.KeepIdentity : 0);
        using var rows = new BatchDataReader(columns, batches, session.Cancellation);
        using var copy = new SqlBulkCopy((SqlConnection)session.Connection, options, (SqlTransaction?)session.Transaction)
        {
            DestinationTableName = table,
            BulkCopyTimeout = 0,
        };
        for (var i = 0; i < columns.Count; i++)
            copy.ColumnMappings.Add(i, columns[i].ColumnName);
        copy.WriteToServer(rows);
        return copy.RowsCopied64;
    }

    // The union keeps an identity column from staying one.
    public override string CreateStage(string table, string columns) =>
        $"SELECT TOP (0) {columns} INTO {Stage} FROM {table} UNION ALL SELECT TOP (0) {columns} FROM {table}";

    public override string Update(string table, string assignments, string condition) =>
        $"UPDATE t SET {assignments} FROM {table} AS t JOIN {Stage} AS s ON {condition}";

    public override string Insert(string table, string columns, string query, bool hasIdentity) =>
        $"{(hasIdentity ? $"SET IDENTITY_INSERT {table} ON; " : "")}INSERT INTO {table} ({columns}) {query}";

    protected override string LockAgainstWriters(string table) => $"SELECT TOP (1) 1 FROM {table} WITH (TABLOCKX, HOLDLOCK)";

    protected override string TypeName(DataType type, bool isKey) => NameOf(type, isKey);
}
