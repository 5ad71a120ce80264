namespace IngestStudio.Loads.Catalog;

/// <summary>The name of a table or view in the catalog. Case does not matter.</summary>
internal sealed record TableName(string Schema, string Name)
{
    public const string DefaultSchema = "dbo";

    /// <summary>Reads <c>schema.name</c> as an address spells it; null if the text is anything else.</summary>
    public static TableName? Parse(string text) => text.Split('.') is [[_, ..] schema, [_, ..] name]
        ? new TableName(Uri.UnescapeDataString(schema), Uri.UnescapeDataString(name))
        : null;

    /// <summary>The inverse of <see cref="Parse"/>.</summary>
    public string Escaped => $"{Escape(Schema)}.{Escape(Name)}";

    public bool IsTemporary => Name.StartsWith('#');

    public bool IsVariable => Name.StartsWith("#@", StringComparison.Ordinal);

    public bool Equals(TableName? other) =>
        Schema.Equals(other?.Schema, StringComparison.OrdinalIgnoreCase) && Name.Equals(other?.Name, StringComparison.OrdinalIgnoreCase);

    public override int GetHashCode() => StringComparer.OrdinalIgnoreCase.GetHashCode(Escaped);

    /// <summary>A table variable is a temporary table whose name starts with <c>#@</c>, and may have a number after a space.</summary>
    public override string ToString() => IsVariable ? Name[1..].Split(' ')[0] : IsTemporary ? Name : $"{Schema}.{Name}";

    /// <summary>Leaves only characters that any address and any file system can hold.</summary>
    public static string Escape(string name) => string.Concat(name.Select(c =>
        char.IsAscii(c) && !char.IsAsciiLetterOrDigit(c) && c is not ('_' or '-') ? $"%{(int)c:X2}" : $"{c}"));
}
