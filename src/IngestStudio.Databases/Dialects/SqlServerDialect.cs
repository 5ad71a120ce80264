using System.Data.Common;
using System.Text.RegularExpressions;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Columns;
using Microsoft.Data.SqlClient;

namespace IngestStudio.Databases.Dialects;

/// <summary>SQL Server and Azure SQL, with SQL authentication only.</summary>
internal sealed partial class SqlServerDialect : DatabaseDialect
{
    public override string Product => "SQL Server";

    public override int UsualPort => 1433;

    public override string SessionSetup => "SET XACT_ABORT ON; SET NOCOUNT OFF; SET DATEFORMAT ymd";

    public override string TablesQuery => "SELECT TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE FROM INFORMATION_SCHEMA.TABLES";

    // A number ends where a word starts: 1DELETE is two tokens here.
    [GeneratedRegex("""(?<comment>--[^\r\n]*|/\*.*?\*/)|'[^']*'|"[^"]*"|\[(?>[^\]]+|\]\])*\]|\d+|[\w@#$]+|\S""", RegexOptions.Singleline)]
    public override partial Regex Tokens { get; }

    /// <summary>There are no read-only transactions, and statements need no semicolon between them. All of these are reserved.</summary>
    public override IReadOnlyList<string> WritingWords =>
    [
        "INSERT", "UPDATE", "DELETE", "MERGE", "INTO", "TRUNCATE", "CREATE", "ALTER", "DROP", "EXEC", "EXECUTE", "COMMIT", "ROLLBACK",
        "GRANT", "DENY", "REVOKE", "SET", "USE", "BACKUP", "RESTORE", "DBCC", "KILL", "SHUTDOWN", "RECONFIGURE", "WRITETEXT", "UPDATETEXT",
    ];

    public override DbConnection CreateConnection(DatabaseSettings settings, string? password) =>
        new SqlConnection(new SqlConnectionStringBuilder
        {
            DataSource = settings.Port is { } port ? $"tcp:{settings.Host},{port}" : $"tcp:{settings.Host}",
            InitialCatalog = settings.Database,
            UserID = settings.User,
            Password = password ?? "",
            Encrypt = settings.Encryption == Encryption.Off ? SqlConnectionEncryptOption.Optional : SqlConnectionEncryptOption.Mandatory,
            TrustServerCertificate = settings.Encryption != Encryption.Verified || settings.IsLocal(),
            ApplicationName = Application,
            ConnectTimeout = ConnectSeconds,
            ConnectRetryCount = 0,
            Pooling = false,
        }.ConnectionString);

    public override (DatabaseFault Fault, string Message) Classify(Exception error) => (error switch
    {
        SqlException { Number: 18456 } => DatabaseFault.SignIn,
        SqlException { Number: 4060 } => DatabaseFault.NoDatabase,
        SqlException { Number: 208 or 2760 } => DatabaseFault.NoTable,
        SqlException { Number: 229 or 230 or 262 or 1088 } => DatabaseFault.Denied,
        SqlException { Number: 3906 } => DatabaseFault.ReadOnly,
        SqlException { Class: >= 20 } or SqlException { Number: -2 or 40613 or 40615 } => DatabaseFault.Unreachable,
        _ => DatabaseFault.Other,
    }, error.Message);

    public override string Quote(string name) => Enclose(name, '[', ']');

    public override void BeginReading(Session session, int? limit)
    {
        session.Begin();
        session.Execute($"SET ROWCOUNT {limit ?? 0}");
    }

    public override void Prepare(DbCommand command, string? parameter)
    {
        if (parameter is not null)
            command.Parameters.Add(new SqlParameter("@value", parameter));
    }

    public override SourceColumn Map(DbColumn column)
    {
        var type = column.DataTypeName switch
        {
            "bit" => DataType.Boolean,
            "tinyint" or "smallint" => DataType.Short,
            "int" => DataType.Integer,
            "bigint" => DataType.Long,
            "real" => DataType.Float,
            "float" => DataType.Double,
            "decimal" or "numeric" => DataType.Decimal(column.NumericPrecision ?? DataType.MaxPrecision, column.NumericScale ?? 0),
            "money" => DataType.Decimal(19, 4),
            "smallmoney" => DataType.Decimal(10, 4),
            "date" => DataType.Date,
            "datetime" or "datetime2" or "smalldatetime" => DataType.TimestampNtz,
            "datetimeoffset" => DataType.Timestamp,
            "binary" or "varbinary" or "image" or "timestamp" or "rowversion" => DataType.Binary,
            _ => column.UdtAssemblyQualifiedName is null ? DataType.Text : DataType.Binary,
        };
        var mapped = new SourceColumn(column.ColumnName, type);
        return column switch
        {
            // The decimal of .NET has only 28 digits.
            { DataTypeName: "decimal" or "numeric" } => mapped with { Fetch = (row, i) => row.GetProviderSpecificValue(i) },
            { UdtAssemblyQualifiedName: not null } => mapped with { Fetch = (row, i) => ((SqlDataReader)row).GetSqlBytes(i).Value },
            _ => mapped,
        };
    }

    protected override string Parameter(DataType type) => $"CAST(@value AS {Writing.SqlServerWriter.NameOf(type, isKey: false)})";
}
