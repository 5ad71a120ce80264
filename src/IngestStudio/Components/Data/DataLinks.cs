using IngestStudio.Components.Shell;
using IngestStudio.Lake;

namespace IngestStudio.Components.Data;

/// <summary>The URLs of what is in the lake: <c>/data/{connection}/{container/path}</c>.</summary>
internal static class DataLinks
{
    public const string Segment = "data";
    public const string Connection = "local";

    /// <summary>The query value that shows a folder as one dataset or by its health, or a table as its files.</summary>
    public const string As = "as";
    public const string AsDataset = "dataset";
    public const string AsFolder = "folder";
    public const string AsHealth = "health";

    public static PageAddress To(LakePath path) => PageAddress.Of([Segment, Connection, .. path.Segments]);

    public static PageAddress ToDataset(LakePath folder) => To(folder).With(As, AsDataset);

    public static PageAddress ToFiles(LakePath table) => To(table).With(As, AsFolder);

    public static PageAddress ToHealth(LakePath folder) => To(folder).With(As, AsHealth);

    public static PageAddress ToDiagnosis(LakePath file) => To(file).With("view", "doctor");

    /// <summary>Null for an address outside the lake.</summary>
    /// <exception cref="LakeException">The path is not valid.</exception>
    public static LakePath? PathOf(PageAddress address) => address.Segments switch
    {
        [Segment] or [Segment, Connection, ..] => LakePath.Parse(string.Join('/', address.Segments.Skip(2))),
        _ => null,
    };
}
