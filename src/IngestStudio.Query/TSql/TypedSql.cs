using IngestStudio.Formats.Columns;

namespace IngestStudio.Query.TSql;

/// <summary>An expression in DuckDB's SQL whose value has the <see cref="SqlType.Duck"/> of its type.</summary>
internal sealed record TypedSql(string Sql, SqlType Type)
{
    /// <summary>The text of a string or number that is known before the query runs.</summary>
    public string? Constant { get; init; }

    public bool IsVariable { get; init; }
}

/// <param name="Name">Empty for a result column without one.</param>
internal sealed record TypedColumn(string Name, SqlType Type)
{
    /// <summary>The last column of a table that is being changed, which tells its rows apart.</summary>
    public static TypedColumn RowNumber { get; } = new("$row", SqlType.BigInt) { IsHidden = true };

    /// <summary>Whether <c>*</c> leaves it out.</summary>
    public bool IsHidden { get; private init; }
}

/// <param name="From">A name, a call or a query in parentheses, without an alias. Its columns are taken by position.</param>
internal sealed record TableSql(string From, IReadOnlyList<TypedColumn> Columns)
{
    /// <summary>Set where WHERE may leave out some of them.</summary>
    public TableFiles? Files { get; init; }

    /// <summary>For data without declared T-SQL types. Nested values become JSON text.</summary>
    public static TableSql Of(string from, Schema schema)
    {
        var values = schema.Select((column, i) => column.Type switch
        {
            { IsNested: true } => $"CAST(to_json(c{i}) AS VARCHAR)",
            { Kind: TypeKind.Timestamp } => $"make_timestamp(epoch_us(c{i}))",
            _ => $"c{i}",
        });
        return new TableSql(
            $"(SELECT {string.Join(", ", values)} FROM {from} AS stored({Template.Columns(schema.Count)}))",
            [.. schema.Select(column => new TypedColumn(column.Name, SqlType.Of(column.Type)))]);
    }
}

/// <param name="Sql">Gives the <see cref="SqlType.Stored"/> types, under names that were made distinct.</param>
internal sealed record TranslatedQuery(string Sql, IReadOnlyList<TypedColumn> Columns)
{
    public TableSql AsTable() => new($"({Sql})", Columns);
}
