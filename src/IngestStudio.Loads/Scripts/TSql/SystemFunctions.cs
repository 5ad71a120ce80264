using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query;
using IngestStudio.Query.Syntax;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>The functions with which scripts ask what the catalog has.</summary>
internal static class SystemFunctions
{
    public const string Database = "warehouse";

    public static TypedSql Number(long? value) => new($"CAST({(value is null ? "NULL" : $"{value}")} AS INTEGER)", SqlType.Int);

    /// <summary>Ids are not stored, so they are made from names.</summary>
    public static int IdOf(string name) =>
        BinaryPrimitives.ReadInt32BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(name.ToUpperInvariant()))) & int.MaxValue;

    public static string TypeOf(ObjectKind kind) => kind == ObjectKind.View ? "V" : "U";

    public static TypedSql? Call(SessionState session, string name, IReadOnlyList<TypedSql> arguments)
    {
        var catalog = session.Options.Catalog;
        return (name, arguments) switch
        {
            ("OBJECT_ID", [var text]) => ObjectId(session, ValueOf(session, text), null),
            ("OBJECT_ID", [var text, var type]) => ObjectId(session, ValueOf(session, text), ValueOf(session, type)?.Trim()),
            ("SCHEMA_ID", [var text]) =>
                Number(ValueOf(session, text) is [_, ..] schema && catalog.FindSchema(schema) is not null ? IdOf(schema) : null),
            ("SCHEMA_NAME", []) => TSqlContext.Text(TableName.DefaultSchema),
            ("SCHEMA_NAME", [var id]) => NameBy(id, catalog.Schemas().Select(schema => (IdOf(schema), schema))),
            ("OBJECT_NAME", [var id]) => NameBy(id, catalog.Objects().Select(entry => (IdOf($"{entry.Name}"), entry.Name.Name))),
            ("DB_NAME", []) => TSqlContext.Text(Database),
            ("SUSER_SNAME" or "SUSER_NAME" or "USER_NAME", []) => TSqlContext.Text(session.Options.User ?? TableName.DefaultSchema),
            ("DB_ID", [] or [_]) => Number(1),
            _ => null,
        };
    }

    private static string? ValueOf(SessionState session, TypedSql text)
    {
        if (text.Constant is { } constant)
            return constant;
        try
        {
            using var result = session.Query.Start(SqlStatement.Generated($"SELECT {text.Sql}"), default);
            return result.Next()?.GetText(0, 0);
        }
        catch (QueryException)
        {
            throw new QueryException("OBJECT_ID and SCHEMA_ID take a name that does not depend on a row.");
        }
    }

    private static TypedSql ObjectId(SessionState session, string? text, string? type)
    {
        if (TSqlSyntax.ParseName(text ?? "") is not { } parsed)
            return Number(null);
        var name = TSqlContext.NameOf(parsed);
        string[] types = session.CatalogOf(name).Entry(name)?.Kind switch
        {
            ObjectKind.ExternalTable => [TypeOf(ObjectKind.ExternalTable), "ET"],
            { } kind => [TypeOf(kind)],
            _ => session.Options.Catalog.Procedures().Contains(name) ? ["P"] : [],
        };
        return Number(types.Any(each => type is null || type.Is(each)) ? IdOf($"{name}") : null);
    }

    private static TypedSql NameBy(TypedSql id, IEnumerable<(int Id, string Name)> names) => new(
        $"(CASE {id.Sql} WHEN -1 THEN CAST(NULL AS "
            + $"VARCHAR){string.Concat(names.Select(known => $" WHEN {known.Id} THEN {SqlText.Literal(known.Name)}"))} END)",
        SqlType.NVarChar(128));
}
