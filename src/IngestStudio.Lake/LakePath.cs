namespace IngestStudio.Lake;

/// <summary>A path below the root of a store, with <c>/</c> between names. It cannot point above the root.</summary>
public readonly record struct LakePath
{
    internal const char Replacement = '\uFFFD';

    private readonly string? _text;

    private LakePath(string text) => _text = text.Length == 0 ? null : text;

    internal static LakePath Root => default;

    internal bool IsRoot => _text is null;

    internal string Name => ToString()[(ToString().LastIndexOf('/') + 1)..];

    /// <summary>The containing folder; the root is its own parent.</summary>
    internal LakePath Parent => new(ToString()[..Math.Max(0, ToString().LastIndexOf('/'))]);

    /// <summary>A name that is not UTF-8 is listed with replacement characters, and then nothing is found under it.</summary>
    internal bool MayBeGarbled => Name.Contains(Replacement);

    internal IReadOnlyList<string> Segments => ToString().Split('/', StringSplitOptions.RemoveEmptyEntries);

    /// <exception cref="LakeException">The text holds <c>..</c> or a NUL character.</exception>
    internal static LakePath Parse(string text)
    {
        var names = text.Split('/', StringSplitOptions.RemoveEmptyEntries).Where(name => name != ".").ToArray();
        if (names.Contains("..") || text.Contains('\0'))
            throw new LakeException(LakeFault.InvalidPath, $"'{text}' is not a valid lake path: '..' and NUL are not allowed.");
        return new LakePath(string.Join('/', names));
    }

    internal LakePath Combine(string relative) => Parse($"{this}/{relative}");

    /// <summary>True for the folder itself and for everything below it.</summary>
    internal bool IsWithin(LakePath folder) =>
        folder.IsRoot || this == folder || ToString().StartsWith(folder + "/", StringComparison.Ordinal);

    internal LakePath RelativeTo(LakePath folder) => IsWithin(folder)
        ? new LakePath(ToString()[folder.ToString().Length..].TrimStart('/'))
        : throw new ArgumentException($"{this} is not within {folder}.", nameof(folder));

    public override string ToString() => _text ?? "";

    /// <summary>For names that a listing returned, which need no checks.</summary>
    internal LakePath Child(string name) => new(IsRoot ? name : $"{_text}/{name}");
}
