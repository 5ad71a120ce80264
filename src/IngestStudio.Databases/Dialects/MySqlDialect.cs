using System.Data.Common;
using System.Globalization;
using System.Text.RegularExpressions;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Columns;
using MySqlConnector;

namespace IngestStudio.Databases.Dialects;

/// <summary>MySQL and MariaDB.</summary>
internal sealed partial class MySqlDialect : DatabaseDialect
{
    public override string Product => "MySQL";

    public override int UsualPort => 3306;

    // The server drops a reader that pauses for a minute, as one that waits for a slow target may.
    public override string SessionSetup => "SET time_zone = '+00:00', net_write_timeout = 3600";

    public override string TablesQuery => """
        SELECT table_schema, table_name, CAST(table_type AS CHAR) FROM information_schema.tables
        WHERE table_schema = DATABASE()
          OR (DATABASE() IS NULL AND table_schema NOT IN ('mysql', 'sys', 'information_schema', 'performance_schema'))
        """;

    // A comment that starts with ! or M! is run, so its words count.
    [GeneratedRegex(
        """(?<comment>(--(?=\s|\z)|\#)[^\n]*|/\*(?!M?!).*?\*/)|/\*M?!\d*|'(?>[^'\\]+|\\.)*'|"(?>[^"\\]+|\\.)*"|`[^`]*`|\w+|\S""",
        RegexOptions.Singleline)]
    public override partial Regex Tokens { get; }

    public override IReadOnlyList<string> WritingWords => ["INTO", "OUTFILE"];

    public override DbConnection CreateConnection(DatabaseSettings settings, string? password) =>
        new MySqlConnection(new MySqlConnectionStringBuilder
        {
            Server = settings.Host,
            Port = (uint)(settings.Port ?? UsualPort),
            Database = settings.Database,
            UserID = settings.User,
            Password = password,
            SslMode = settings.Encryption switch
            {
                Encryption.Off => MySqlSslMode.None,
                Encryption.Unverified => MySqlSslMode.Required,
                _ => settings.IsLocal() ? MySqlSslMode.Preferred : MySqlSslMode.VerifyFull,
            },
            AllowPublicKeyRetrieval = settings.Encryption == Encryption.Off || settings.IsLocal(),
            ApplicationName = Application,
            ConnectionTimeout = ConnectSeconds,
            Keepalive = 60,
            Pooling = false,
            AllowUserVariables = true,
            AllowZeroDateTime = true,
            TreatTinyAsBoolean = false,
            GuidFormat = MySqlGuidFormat.None,
        }.ConnectionString);

    public override string Describe(string serverVersion) =>
        serverVersion.Split('-') is var parts && Array.IndexOf(parts, "MariaDB") is > 0 and var at
            ? $"MariaDB {parts[at - 1]}"
            : base.Describe(parts[0]);

    public override (DatabaseFault Fault, string Message) Classify(Exception error) => ((error as MySqlException)?.ErrorCode switch
    {
        MySqlErrorCode.UnableToConnectToHost when !error.Message.Contains("SSL") => DatabaseFault.Unreachable,
        MySqlErrorCode.AccessDenied or MySqlErrorCode.HostNotPrivileged => DatabaseFault.SignIn,
        MySqlErrorCode.UnknownDatabase or MySqlErrorCode.DatabaseAccessDenied => DatabaseFault.NoDatabase,
        MySqlErrorCode.NoSuchTable or MySqlErrorCode.NoDatabaseSelected => DatabaseFault.NoTable,
        MySqlErrorCode.TableAccessDenied or MySqlErrorCode.ColumnAccessDenied => DatabaseFault.Denied,
        MySqlErrorCode.CannotExecuteInReadOnlyTransaction => DatabaseFault.ReadOnly,
        MySqlErrorCode.ServerShutdown => DatabaseFault.Lost,
        _ => DatabaseFault.Other,
    }, error.Message);

    public override string Quote(string name) => Enclose(name, '`', '`');

    public override void BeginReading(Session session, int? limit) =>
        session.Execute(
            $"SET sql_select_limit = {limit?.ToString(CultureInfo.InvariantCulture) ?? "DEFAULT"}; START TRANSACTION READ ONLY");

    public override void Prepare(DbCommand command, string? parameter)
    {
        if (parameter is not null)
            command.Parameters.Add(new MySqlParameter("@value", parameter));

        // Only prepared statements send a FLOAT with all of its digits.
        command.Prepare();
    }

    public override SourceColumn Map(DbColumn column)
    {
        var exact = SourceColumn.DecimalOf(column.NumericPrecision ?? 0, column.NumericScale ?? 0);
        var stored = ((MySqlDbColumn)column).ProviderType;
        var type = stored switch
        {
            MySqlDbType.Bit when column.ColumnSize == 1 => DataType.Boolean,
            MySqlDbType.Byte => DataType.Byte,
            MySqlDbType.UByte or MySqlDbType.Int16 or MySqlDbType.Year => DataType.Short,
            MySqlDbType.UInt16 or MySqlDbType.Int24 or MySqlDbType.UInt24 or MySqlDbType.Int32 => DataType.Integer,
            MySqlDbType.UInt32 or MySqlDbType.Int64 => DataType.Long,
            MySqlDbType.UInt64 or MySqlDbType.Bit => DataType.Decimal(20, 0),
            MySqlDbType.Float => DataType.Float,
            MySqlDbType.Double => DataType.Double,
            MySqlDbType.Decimal or MySqlDbType.NewDecimal => exact ?? SourceColumn.AnyNumber,
            MySqlDbType.Date or MySqlDbType.Newdate => DataType.Date,
            MySqlDbType.DateTime => DataType.TimestampNtz,
            MySqlDbType.Timestamp => DataType.Timestamp,
            _ => column.DataType == typeof(byte[]) ? DataType.Binary : DataType.Text,
        };
        var mapped = new SourceColumn(column.ColumnName, type);
        return stored is MySqlDbType.Decimal or MySqlDbType.NewDecimal
            ? mapped with { HasOpenScale = exact is null, Fetch = (row, i) => ((MySqlDataReader)row).GetMySqlDecimal(i).ToString() }
            : type.IsTemporal ? mapped with { Fetch = (row, i) => Spell((MySqlDateTime)row.GetValue(i), type) } : mapped;
    }

    // Text and a number would be compared as doubles.
    protected override string Parameter(DataType type) => type.IsInteger || type.Kind == TypeKind.Decimal
        ? $"CAST(@value AS DECIMAL(65, {Math.Min(type.Scale, 30)}))"
        : "@value";

    /// <summary>Any of the parts may be zero, which no date type of .NET holds.</summary>
    private static string Spell(MySqlDateTime at, DataType type) => type.Kind == TypeKind.Date
        ? $"{at.Year:0000}-{at.Month:00}-{at.Day:00}"
        : $"{Spell(at, DataType.Date)} {at.Hour:00}:{at.Minute:00}:{at.Second:00}" + $".{at.Microsecond:000000}".TrimEnd('0').TrimEnd('.');
}
