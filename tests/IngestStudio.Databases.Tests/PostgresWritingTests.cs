using IngestStudio.Databases.Writing;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Databases.Tests;

public sealed class PostgresWritingTests
{
    private static readonly string[] Before = ["(,nameless,x)", "(1,one,x)", "(2,two,x)"];

    private readonly TestDatabase _server = TestDatabase.Postgres("""
        CREATE TABLE t (id integer UNIQUE, name text CHECK (name <> 'bad'), note text DEFAULT 'new');
        INSERT INTO t VALUES (1, 'one', 'x'), (2, 'two', 'x'), (NULL, 'nameless', 'x')
        """);

    [Fact]
    public void A_new_table_gets_every_value_unchanged()
    {
        _server.Run("""
            CREATE TABLE a AS SELECT true AS "Odd ""name", 1::smallint s, 9223372036854775807 l, 1.1::real r, 'NaN'::float8 f,
              1.50::numeric(30,2) n, date '2024-02-29' d, timestamp '2024-01-01 01:02:03.000004' t, timestamptz '2024-01-01 00:00+05' z,
              E'tab\t line\r\n \\N \\. Zoë' x, '' e, NULL::text u, '\x005c'::bytea b, ARRAY['a"b', NULL, 'c\d', 'NULL'] w
            """);
        var rows = Preview.Read(_server.Open("a")).Batch;
        TableWriter.For(_server.Database).Write(new(new("public", "B b"), rows.Schema, TableMode.Create), [rows], default);
        Assert.Equal(_server.Rows("a"), _server.Rows("\"B b\""));
        Assert.Equal(rows.Schema, _server.Open("B b").Schema);
    }

    [Fact]
    public void An_append_leaves_defaults_to_the_table_and_an_overwrite_replaces_all()
    {
        Write(TableMode.Append, Batch("(3, 'three')"));
        Assert.Equal([.. Before, "(3,three,new)"], _server.Rows("t"));
        Write(TableMode.Overwrite, Batch("(1, 'only')"));
        Assert.Equal(["(1,only,new)"], _server.Rows("t"));
    }

    [Fact]
    public void A_merge_updates_by_key_and_matches_null_with_null()
    {
        Assert.Equal(new WrittenRows(1, 2), Write(TableMode.Merge, Batch("(2, 'TWO'), (3, 'three'), (NULL, 'named')")));
        Assert.Equal(["(,named,x)", "(1,one,x)", "(2,TWO,x)", "(3,three,new)"], _server.Rows("t"));
        Assert.Contains("id = 7", Assert.Throws<DatabaseException>(() => Write(TableMode.Merge, Batch("(7, 'a'), (7, 'b')"))).Message);
    }

    [Theory]
    [InlineData("Append")]
    [InlineData("Overwrite")]
    [InlineData("Merge")]
    public void A_refused_row_a_cancel_or_a_lost_connection_leaves_the_table_as_it_was(string modeName)
    {
        var mode = Enum.Parse<TableMode>(modeName);
        Assert.Contains("t_name_check", Assert.Throws<DatabaseException>(() => Write(mode, Batch("(8, 'good'), (9, 'bad')"))).Message);
        using var cancel = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() => Write(mode, Batch("(8, 'good')"), cancel.Cancel, cancel.Token));
        Assert.Contains("lost", Assert.Throws<DatabaseException>(() => Write(mode, Batch("(8, 'good')"), _server.KillConnections)).Message);
        Assert.Equal(Before, _server.Rows("t"));
    }

    [Fact]
    public void Rows_chosen_by_a_watermark_that_has_moved_are_refused()
    {
        var (writer, rows) = (TableWriter.For(_server.Database), Batch("(3, 'three')"));
        var write = new TableWrite(new(null, "t"), rows.Schema, TableMode.Append) { Watermark = ("id", "2") };
        writer.Write(write, [rows], default);
        Assert.Contains("meanwhile", Assert.Throws<DatabaseException>(() => writer.Write(write, [rows], default)).Message);
    }

    private ColumnBatch Batch(string values) => Preview.Read(_server.Query($"SELECT * FROM (VALUES {values}) v (id, name)")).Batch;

    private WrittenRows Write(TableMode mode, ColumnBatch rows, Action? midway = null, CancellationToken cancellation = default)
    {
        var write = new TableWrite(new(null, "t"), rows.Schema, mode) { Key = mode == TableMode.Merge ? ["id"] : [] };
        return TableWriter.For(_server.Database).Write(write, Batches(), cancellation);

        IEnumerable<ColumnBatch> Batches()
        {
            yield return rows;
            midway?.Invoke();
        }
    }
}
