using System.Globalization;

namespace IngestStudio.Query.Syntax;

internal enum AddressKind
{
    /// <summary>A file, a folder, a glob or a table.</summary>
    Path,
    Delta,

    /// <summary>A dataset that was handed to the session under this name.</summary>
    Registered,
}

/// <summary>What a scan reads. It travels in the SQL itself, so a view opens its data anew in each statement.</summary>
internal sealed record LakeAddress(AddressKind Kind, string Path, long? Version = null, DateTimeOffset? AsOf = null)
{
    public const string ScanFunction = "lake_scan";

    /// <summary>The address as the scan's first argument.</summary>
    public string Argument => string.Join(
        '|', ((int)Kind).ToString(CultureInfo.InvariantCulture), Version?.ToString(CultureInfo.InvariantCulture),
        AsOf?.ToString("O", CultureInfo.InvariantCulture), Path);

    public static LakeAddress Parse(string argument) =>
        argument.Split('|', 4) is [[>= '0' and <= '2' and var kind], var version, var time, var path]
            ? new LakeAddress(
                (AddressKind)(kind - '0'), path, long.TryParse(version, out var number) ? number : null,
                DateTimeOffset.TryParseExact(time, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var moment) ? moment : null)
            : throw new QueryException("Name the data as in FROM 'container/path'.");

    /// <summary>The call that scans this address. The tag tells apart the places where one address is used.</summary>
    public string ToSql(string tag = "") => $"{ScanFunction}({SqlText.Literal(Argument)}, {SqlText.Literal(tag)})";
}

/// <summary>A place in a script that names lake data, and the SQL that replaces it.</summary>
internal sealed record LakeReference(int Start, int End, LakeAddress? Address, string Sql);

/// <summary>What a name in the catalog stands for: something to scan, or else a query.</summary>
internal sealed record NamedTable(LakeAddress? Address, string? Query = null);

/// <summary>Null leaves the name to DuckDB.</summary>
internal delegate NamedTable? NameResolver(string? schema, string name);
