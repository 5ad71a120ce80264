using System.Data.Common;
using System.Text.RegularExpressions;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Columns;
using Npgsql;
using Npgsql.PostgresTypes;
using Npgsql.Schema;
using NpgsqlTypes;

namespace IngestStudio.Databases.Dialects;

/// <summary>Values are fetched as the server's own text, which every type has, also those of extensions.</summary>
internal sealed partial class PostgresDialect : DatabaseDialect
{
    public override string Product => "PostgreSQL";

    public override int UsualPort => NpgsqlConnection.DefaultPort;

    public override string SessionSetup =>
        "SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET IntervalStyle = 'iso_8601'; SET extra_float_digits = 3; "
        + "SET bytea_output = 'hex'; SET standard_conforming_strings = on";

    public override string TablesQuery => """
        SELECT n.nspname::text, c.relname::text, CASE WHEN c.relkind IN ('v', 'm') THEN 'VIEW' ELSE 'TABLE' END
        FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
        WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND NOT c.relispartition AND n.nspname !~ '^(pg_|information_schema$)'
          AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT, INSERT')
        """;

    [GeneratedRegex("""(?<comment>--[^\r\n]*|/\*.*?\*/)|[eE]'(?>[^'\\]+|\\.|'')*'|'[^']*'|"[^"]*"|(?<tag>\$\w*\$).*?\k<tag>|[\w$]+|\S""",
        RegexOptions.Singleline)]
    public override partial Regex Tokens { get; }

    public override IReadOnlyList<string> WritingWords => [];

    public override DbConnection CreateConnection(DatabaseSettings settings, string? password) =>
        new NpgsqlConnection(new NpgsqlConnectionStringBuilder
        {
            Host = settings.Host,
            Port = settings.Port ?? UsualPort,
            Database = settings.Database,
            Username = settings.User,
            Password = password,
            SslMode = settings.Encryption switch
            {
                Encryption.Off => SslMode.Disable,
                Encryption.Unverified => SslMode.Require,
                _ => settings.IsLocal() ? SslMode.Prefer : SslMode.VerifyFull,
            },
            GssEncryptionMode = GssEncryptionMode.Disable,
            ApplicationName = Application,
            Timeout = ConnectSeconds,
            CommandTimeout = 0,
            TcpKeepAliveTime = 60,
            TcpKeepAlive = true,
            Pooling = false,
            IncludeErrorDetail = true,
        }.ConnectionString);

    public override (DatabaseFault Fault, string Message) Classify(Exception error) => error switch
    {
        PostgresException refusal => (refusal.SqlState switch
        {
            PostgresErrorCodes.InvalidPassword => DatabaseFault.SignIn,
            PostgresErrorCodes.InvalidCatalogName => DatabaseFault.NoDatabase,
            PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName => DatabaseFault.NoTable,
            PostgresErrorCodes.InsufficientPrivilege => DatabaseFault.Denied,
            PostgresErrorCodes.ReadOnlySqlTransaction => DatabaseFault.ReadOnly,
            PostgresErrorCodes.AdminShutdown or PostgresErrorCodes.CrashShutdown => DatabaseFault.Lost,
            _ => DatabaseFault.Other,
        }, string.Join(". ", new[] { refusal.MessageText, refusal.Detail, refusal.Where }.OfType<string>().Select(s => s.TrimEnd('.')))),
        _ when error.Message.StartsWith("No password", StringComparison.Ordinal) => (DatabaseFault.SignIn, error.Message),
        _ => (DatabaseFault.Other, error.Message),
    };

    public override string Quote(string name) => Enclose(name, '"', '"');

    public override void BeginReading(Session session, int? limit) => session.Execute("BEGIN READ ONLY");

    public override string Select(Selection selection, int? limit) =>
        limit is null ? base.Select(selection, limit) : $"SELECT * FROM (\n{base.Select(selection, limit)}\n) AS sample LIMIT {limit}";

    public override void Prepare(DbCommand command, string? parameter)
    {
        ((NpgsqlCommand)command).AllResultTypesAreUnknown = true;
        if (parameter is not null)
            command.Parameters.Add(new NpgsqlParameter { Value = parameter, NpgsqlDbType = NpgsqlDbType.Unknown });
    }

    public override SourceColumn Map(DbColumn column)
    {
        var stored = Underlying(((NpgsqlDbColumn)column).PostgresType);
        var item = stored is PostgresArrayType array ? Underlying(array.Element) : stored;
        var exact = SourceColumn.DecimalOf(column.NumericPrecision ?? 0, column.NumericScale ?? 0);
        var type = item.Name switch
        {
            "boolean" => DataType.Boolean,
            "smallint" => DataType.Short,
            "integer" => DataType.Integer,
            "bigint" or "oid" => DataType.Long,
            "real" => DataType.Float,
            "double precision" => DataType.Double,
            "numeric" => exact ?? SourceColumn.AnyNumber,
            "date" => DataType.Date,
            "timestamp without time zone" => DataType.TimestampNtz,
            "timestamp with time zone" => DataType.Timestamp,
            "bytea" => DataType.Binary,
            _ => DataType.Text,
        };

        // Boxes are the one built-in type whose arrays are not separated by commas.
        var isArray = stored is PostgresArrayType && item.Name != "box";
        return new SourceColumn(column.ColumnName, isArray ? DataType.Array(type) : type)
        {
            HasOpenScale = item.Name == "numeric" && exact is null,
            Fetch = isArray ? (row, i) => PostgresArray.Parse(row.GetString(i), text => ValueOf(text, type))
                : (row, i) => ValueOf(row.GetString(i), type),
        };
    }

    protected override string Parameter(DataType type) => "$1";

    private static PostgresType Underlying(PostgresType type) => type is PostgresDomainType domain ? Underlying(domain.BaseType) : type;

    private static object ValueOf(string text, DataType type) => type.Kind switch
    {
        TypeKind.Boolean => text == "t" ? "true" : "false",
        TypeKind.Binary => Convert.FromHexString(text.AsSpan(2)),
        _ => text,
    };
}
