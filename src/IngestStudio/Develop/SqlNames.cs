using IngestStudio.Loads.Catalog;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Develop;

/// <summary>Names as a person would type them: quoted only where they must be.</summary>
internal static class SqlNames
{
    /// <summary>The words of either dialect that cannot be a bare name.</summary>
    private static readonly HashSet<string> Reserved = new(
        ("add all alter analyse analyze and anti any array as asc asof asymmetric at authorization backup begin between binary both break "
        + "browse bulk by cascade case cast check checkpoint close clustered coalesce collate collation column commit compute concurrently "
        + "constraint contains containstable continue convert create cross current current_date current_time current_timestamp "
        + "current_user cursor database dbcc deallocate declare default deferrable delete deny desc describe distinct distributed do "
        + "double drop else end errlvl escape except exec execute exists exit external false fetch file fillfactor for foreign freetext "
        + "freetexttable freeze from full function glob go goto grant group having holdlock identity identity_insert identitycol if ilike "
        + "in index initially inner insert intersect into is isnull join key kill lambda lateral leading left like limit lineno merge "
        + "national natural nocheck nonclustered not notnull null nullif of off offset offsets on only open opendatasource openquery "
        + "openrowset openxml option or order outer over overlaps percent pivot placing plan positional primary print proc procedure "
        + "public qualify raiserror read readtext reconfigure references replication restore restrict return returning revert revoke "
        + "right rollback rowcount rowguidcol rule save schema select semi session_user set setuser show shutdown similar some "
        + "statistics summarize symmetric system_user table tablesample textsize then to top trailing tran transaction trigger true "
        + "truncate try_convert tsequal union unique unpack unpivot update updatetext use user using values variadic varying verbose "
        + "view waitfor when where while window with writetext").Split(' '),
        StringComparer.OrdinalIgnoreCase);

    public static string Quote(string name, CellLanguage dialect) =>
        name is [var first, ..] && !char.IsAsciiDigit(first)
            && name.Skip(first == '#' && dialect == CellLanguage.TSql ? 1 : 0).All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            && !Reserved.Contains(name) ? name
        : dialect == CellLanguage.TSql ? $"[{name.Replace("]", "]]", StringComparison.Ordinal)}]"
        : SqlText.Name(name);

    public static string Quote(TableName name, CellLanguage dialect) => $"{Quote(name.Schema, dialect)}.{Quote(name.Name, dialect)}";

    public static string Noun(this ObjectKind kind) => kind switch
    {
        ObjectKind.View => "view",
        ObjectKind.ExternalTable => "external table",
        _ => "table",
    };

    public static string Title(this CellLanguage language) => language switch
    {
        CellLanguage.TSql => "T-SQL",
        CellLanguage.DuckDb => "DuckDB",
        _ => $"{language}",
    };
}
