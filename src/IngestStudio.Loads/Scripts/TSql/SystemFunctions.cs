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
            ("OBJECT_NAME", [var id]) => NameBy(id, Objects(catalog).Select(found => (IdOf($"{found.Name}"), found.Name.Name))),
            ("OBJECT_SCHEMA_NAME", [var id]) => NameBy(id, Objects(catalog).Select(found => (IdOf($"{found.Name}"), found.Name.Schema))),
            ("TYPE_NAME", [var id]) => NameBy(id, SystemViews.Types.Select(type => (type.Value, type.Key))),
            ("COL_LENGTH", [var table, var column]) => Number(TSqlSyntax.ParseName(ValueOf(session, table) ?? "") is { } parsed
                && session.Find(TSqlContext.NameOf(parsed)) is { } found && ValueOf(session, column) is { } wanted
                && SystemViews.ColumnsOf(found).FirstOrDefault(each => each.Name.Is(wanted)) is { } declared
                    ? SystemViews.TypeOf(declared).Bytes
                    : null),
            ("DB_NAME", []) => TSqlContext.Text(Database),
            ("SUSER_SNAME" or "SUSER_NAME" or "USER_NAME", []) => TSqlContext.Text(session.Options.User ?? TableName.DefaultSchema),
            ("DB_ID", [] or [_]) => Number(1),
            _ => null,
        };
    }

    /// <summary>Everything in <c>sys.objects</c>.</summary>
    public static IEnumerable<(TableName Name, string Type, bool IsExternal)> Objects(Warehouse catalog) =>
        catalog.Objects().Select(entry => (entry.Name, TypeOf(entry.Kind), entry.Kind == ObjectKind.ExternalTable))
            .Concat(catalog.Routines().Select(routine => (routine.Name, routine.Type, false)));

    private static string TypeOf(ObjectKind kind) => kind == ObjectKind.View ? "V" : "U";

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
            throw TSqlSyntax.Refusal("OBJECT_ID, SCHEMA_ID or COL_LENGTH of a name that depends on a row");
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
            _ => session.Options.Catalog.FindExternal<Procedure>(name.Escaped) is { } routine ? [routine.Type] : [],
        };
        return Number(types.Any(each => type is null || type.Is(each)) ? IdOf($"{name}") : null);
    }

    private static TypedSql NameBy(TypedSql id, IEnumerable<(int Id, string Name)> names) => new(
        $"(CASE {id.Sql} WHEN -1 THEN CAST(NULL AS "
            + $"VARCHAR){string.Concat(names.Select(known => $" WHEN {known.Id} THEN {SqlText.Literal(known.Name)}"))} END)",
        SqlType.NVarChar(128));
}
