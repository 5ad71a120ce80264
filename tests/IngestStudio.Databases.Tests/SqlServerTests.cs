using System.Data.Common;
using System.Data.SqlTypes;
using System.Net;
using System.Net.Sockets;
using IngestStudio.Databases.Dialects;
using IngestStudio.Databases.Reading;
using IngestStudio.Databases.Writing;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using Microsoft.Data.SqlClient;

namespace IngestStudio.Databases.Tests;

/// <summary>What can be known without a server.</summary>
public sealed class SqlServerTests
{
    private static readonly DatabaseSettings Settings = new(DatabaseKind.SqlServer, "sql.example", 1444, "shop", "loader");
    private static readonly DatabaseTable Orders = new("dbo", "Or]ders");

    private readonly SqlServerDialect _dialect = new();
    private readonly TableWriter _writer = TableWriter.For(new Database("erp", Settings, null));

    [Fact]
    public void A_password_cannot_add_settings_and_the_certificate_is_checked()
    {
        using var connection = _dialect.CreateConnection(Settings, "a;Encrypt=False");
        var built = new SqlConnectionStringBuilder(connection.ConnectionString);
        Assert.Equal(("tcp:sql.example,1444", "a;Encrypt=False", false), (built.DataSource, built.Password, built.TrustServerCertificate));
        Assert.Equal((SqlConnectionEncryptOption.Mandatory, SqlAuthenticationMethod.NotSpecified), (built.Encrypt, built.Authentication));
    }

    [Fact]
    public void A_port_where_nothing_listens_names_the_cure()
    {
        using var closed = new Socket(SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var database = new Database("erp", Settings with { Host = "127.0.0.1", Port = ((IPEndPoint)closed.LocalEndPoint!).Port }, "pw");
        Assert.Contains("Check the host and the port", Assert.Throws<DatabaseException>(() => database.Test()).Message);
    }

    [Fact]
    public void A_watermark_is_a_typed_parameter() => Assert.Equal(
        "SELECT * FROM [dbo].[Or]]ders] WHERE [at] > CAST(@value AS datetime2(6))",
        _dialect.Select(new Selection(Orders, null) { Above = new("at", DataType.TimestampNtz, "2024-01-01") }, null));

    [Theory]
    [InlineData("SELECT 1 DELETE FROM t")]
    [InlineData("SELECT * INTO u FROM t")]
    [InlineData("WITH c AS (SELECT * FROM t) update c SET a = 1")]
    public void A_query_that_writes_is_refused(string query) => Assert.Throws<OptionException>(() => Selection.OfQuery(query, _dialect));

    [Fact]
    public void A_query_is_sent_as_written()
    {
        const string Query = "WITH c AS (SELECT [delete], 'drop; it' AS updated FROM t) SELECT * FROM c ORDER BY 1";
        Assert.Equal(Query, _dialect.Select(Selection.OfQuery($";{Query};", _dialect), 10));
    }

    [Fact]
    public void Tables_are_created_and_merged_in_T_SQL()
    {
        const string Name = "[dbo].[Or]]ders]";
        var write = new TableWrite(Orders, SchemaText.Parse("id text not null, at timestamp"), TableMode.Create) { Key = ["id"] };
        Assert.Equal([$"CREATE TABLE {Name} ([id] nvarchar(450) NOT NULL, [at] datetimeoffset(6) NULL)"], _writer.Preparation(write));
        var merge = new TableMerge(_writer, write);
        Assert.Equal(
            $"UPDATE t SET [at] = s.[at] FROM {Name} AS t JOIN #ingeststudio_stage AS s ON NOT (s.[id] IS NULL) AND t.[id] = s.[id]",
            merge.Update(nullKeys: false));
        Assert.Equal(
            $"SET IDENTITY_INSERT {Name} ON; INSERT INTO {Name} ([id], [at]) SELECT [id], [at] FROM #ingeststudio_stage AS s "
            + $"WHERE NOT (s.[id] IS NULL) AND NOT EXISTS (SELECT 1 FROM {Name} AS t WHERE t.[id] = s.[id])",
            merge.Insert(nullKeys: false, hasIdentity: true));
    }

    [Fact]
    public void The_drivers_values_arrive_whole()
    {
        const string Wide = "123456789012345678901234567890123456.78";
        var noon = new DateTime(2024, 2, 29, 12, 0, 0);
        (string Stored, object Value, string Expected)[] cases =
        [
            ("bit", true, "boolean true"),
            ("tinyint", (byte)255, "short 255"),
            ("real", 1.1f, "float 1.1"),
            ("money", -922337203685477.5808m, "decimal(19,4) -922337203685477.5808"),
            ("decimal", SqlDecimal.Parse(Wide), $"decimal(38,2) {Wide}"),
            ("date", noon.Date, "date 2024-02-29"),
            ("datetime2", noon.AddTicks(10), "timestamp_ntz 2024-02-29 12:00:00.000001"),
            ("datetime2", noon.AddTicks(1), "text 2024-02-29 12:00:00.0000001"),
            ("datetimeoffset", new DateTimeOffset(noon, TimeSpan.FromHours(2)), "timestamp 2024-02-29 10:00:00"),
            ("time", new TimeSpan(9, 5, 0), "text 09:05:00"),
            ("uniqueidentifier", Guid.AllBitsSet, "text ffffffff-ffff-ffff-ffff-ffffffffffff"),
            ("timestamp", new byte[] { 0, 7 }, "binary 0x0007"),
        ];
        Assert.All(cases, one =>
        {
            var survey = new ColumnSurvey(_dialect.Map(new Described(one.Stored)));
            survey.See(one.Value);
            var vector = ColumnVector.Create(survey.Result.Type);
            Assert.True(new ValueAppender(vector).TryAppend(one.Value));
            Assert.Equal(one.Expected, $"{vector.Type} {ValueText.Format(vector, 0)}");
        });
    }

    [Fact]
    public void Bulk_copy_gets_each_value_in_the_targets_form()
    {
        using var lake = new TempLake();
        var file = lake.Write("a.csv", $"a,b,c,d,e\n7,1.50,2024-02-29 12:00:00,{Guid.AllBitsSet},true\n8,,,,\n");
        var batch = Preview.Read(Table.Of(file).Dataset).Batch;
        Described[] targets =
        [
            new("nvarchar", typeof(string)), new("decimal", typeof(decimal)), new("datetimeoffset", typeof(DateTimeOffset)),
            new("uniqueidentifier", typeof(Guid)), new("bit", typeof(bool)),
        ];
        using var reader = new BatchDataReader(targets, [batch, new ColumnBatch(batch.Schema), batch], default);
        var rows = new List<object[]>();
        while (reader.Read())
        {
            rows.Add(new object[targets.Length]);
            reader.GetValues(rows[^1]);
        }

        object[] full = ["7", SqlDecimal.Parse("1.50"), new DateTimeOffset(2024, 2, 29, 12, 0, 0, default), Guid.AllBitsSet, true];
        object[] empty = ["8", DBNull.Value, DBNull.Value, DBNull.Value, DBNull.Value];
        Assert.Equal([full, empty, full, empty], rows);
    }

    private sealed class Described : DbColumn
    {
        public Described(string typeName, Type? type = null) =>
            (ColumnName, DataTypeName, DataType, NumericPrecision, NumericScale) = ("v", typeName, type, 38, 2);
    }
}
