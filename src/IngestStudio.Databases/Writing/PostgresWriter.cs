using System.Buffers;
using System.Data.Common;
using System.Text;
using IngestStudio.Databases.Reading;
using IngestStudio.Formats.Columns;
using Npgsql;

namespace IngestStudio.Databases.Writing;

/// <summary>Copies in the text format, which the server parses into any column type: uuid, json, enums and those of extensions.</summary>
internal sealed class PostgresWriter(Database database) : TableWriter(database)
{
    private const int LongestNameBytes = 63;
    private static readonly SearchValues<char> Escaped = SearchValues.Create("\\\t\n\r");

    public override string Stage => "pg_temp.ingeststudio_stage";

    protected override string FindQuery => "SELECT to_regclass($1)";

    protected override string RequiredColumnsQuery =>
        "SELECT attname FROM pg_catalog.pg_attribute WHERE attrelid = to_regclass($1) AND attnotnull "
        + "AND NOT atthasdef AND attidentity = ''";

    public override bool Allows(string name) => Encoding.UTF8.GetByteCount(name) <= LongestNameBytes;

    public override long Copy(Session session, string table, IReadOnlyList<DbColumn> columns, IEnumerable<ColumnBatch> batches)
    {
        var types = columns.Select(Dialect.Map).ToArray();
        var names = string.Join(", ", columns.Select(column => Dialect.Quote(column.ColumnName)));
        var copy = ((NpgsqlConnection)session.Connection)
            .BeginTextImportAsync($"COPY {table} ({names}) FROM STDIN", session.Cancellation).GetAwaiter().GetResult();
        var rows = 0L;
        try
        {
            foreach (var batch in batches)
            {
                for (var row = 0; row < batch.RowCount; row++, rows++)
                {
                    session.Cancellation.ThrowIfCancellationRequested();
                    for (var i = 0; i < types.Length; i++)
                    {
                        WriteField(copy, Spell(batch.Vectors[i], row, types[i]));
                        copy.Write(i + 1 < types.Length ? '\t' : '\n');
                    }
                }
            }
        }
        catch
        {
            Session.Quietly(copy.Cancel);
            throw;
        }

        // This is when the server says what it refused.
        copy.Dispose();
        return rows;
    }

    public override string CreateStage(string table, string columns) =>
        $"CREATE TABLE {Stage} AS SELECT {columns} FROM {table} WITH NO DATA";

    public override string Update(string table, string assignments, string condition) =>
        $"ANALYZE {Stage}; UPDATE {table} AS t SET {assignments} FROM {Stage} AS s WHERE {condition}";

    public override string Insert(string table, string columns, string query, bool hasIdentity) =>
        $"INSERT INTO {table} ({columns}) OVERRIDING SYSTEM VALUE {query}";

    protected override string LockAgainstWriters(string table) => $"LOCK TABLE {table} IN SHARE ROW EXCLUSIVE MODE";

    protected override string TypeName(DataType type, bool isKey) => type.Kind switch
    {
        TypeKind.Boolean => "boolean",
        TypeKind.Byte or TypeKind.Short => "smallint",
        TypeKind.Integer => "integer",
        TypeKind.Long => "bigint",
        TypeKind.Float => "real",
        TypeKind.Double => "double precision",
        TypeKind.Decimal => $"numeric({type.Precision}, {type.Scale})",
        TypeKind.Date => "date",
        TypeKind.Timestamp => "timestamptz",
        TypeKind.TimestampNtz => "timestamp",
        TypeKind.Text => "text",
        TypeKind.Binary => "bytea",
        TypeKind.Array when type.Children[0].Type is { IsNested: false } item => $"{TypeName(item, isKey)}[]",
        _ => "jsonb",
    };

    private static string? Spell(ColumnVector vector, int row, SourceColumn target) => (vector, target.Type.Kind) switch
    {
        _ when vector.IsNull(row) => null,
        (BytesVector bytes, TypeKind.Binary) when vector.Type.Kind == TypeKind.Binary => @"\x" + Convert.ToHexString(bytes[row]),
        (ListVector { Items: [var items] } list, TypeKind.Array) => "{" + string.Join(',',
            Enumerable.Range(list.StartOf(row), list.EndOf(row) - list.StartOf(row))
                .Select(item => QuoteItem(Spell(items, item, target with { Type = target.ItemType })))) + "}",
        (_, TypeKind.Decimal) when target.HasOpenScale => ValueAppender.WithoutPadding(ValueText.Format(vector, row)!),
        _ => ValueText.Format(vector, row),
    };

    private static string QuoteItem(string? item) => item is null
        ? "NULL"
        : $"\"{item.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    private static void WriteField(TextWriter copy, string? text)
    {
        var rest = text.AsSpan();
        for (int at; (at = rest.IndexOfAny(Escaped)) >= 0; rest = rest[(at + 1)..])
        {
            copy.Write(rest[..at]);
            copy.Write(rest[at] switch { '\t' => @"\t", '\n' => @"\n", '\r' => @"\r", _ => @"\\" });
        }

        copy.Write(text is null ? @"\N" : rest);
    }
}
