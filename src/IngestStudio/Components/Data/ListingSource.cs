using IngestStudio.Components.Grid;
using IngestStudio.Components.Shell;
using IngestStudio.Files;
using IngestStudio.Lake;

namespace IngestStudio.Components.Data;

/// <summary>A sorted listing as rows. The columns are in the order of <see cref="ListingOrder"/>.</summary>
internal sealed class ListingSource(ILakeStore store, Listing listing, GridSort sort, Viewer viewer) : IGridSource
{
    public static IReadOnlyDictionary<string, string> Icons { get; } = Enum.GetValues<EntryKind>()
        .ToDictionary(EntryKinds.Key, EntryKinds.Icon);

    public Listing Listing => listing;

    public IReadOnlyList<LakeEntry> Entries { get; } = listing.Sorted((ListingOrder)sort.Column, sort.IsDescending);

    public GridSort Sort => sort;

    public string Summary { get; } = Summarize(listing);

    public IReadOnlyList<GridColumn> Columns { get; } =
    [
        new("Name") { Fills = true },
        new("Modified") { Width = 170 },
        new("Type") { Width = 120 },
        new("Size") { Width = 100, IsNumeric = true },
    ];

    public int RowCount => Entries.Count;

    public async ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation)
    {
        var shown = Entries.Skip(window.Row).Take(window.Rows).ToList();
        var kinds = await Task.Run(() => EntryKinds.Of(store, shown), cancellation);
        return [.. shown.Zip(kinds, (entry, kind) => Read(entry, kind, window))];
    }

    private static string Summarize(Listing listing)
    {
        var folders = listing.Entries.Count(entry => entry.IsFolder);
        var (files, bytes) = (listing.Entries.Count - folders, listing.Entries.Sum(entry => entry.Length));
        string[] parts =
        [
            folders > 0 ? Display.Count(folders, "folder") : "",
            files > 0 ? $"{Display.Count(files, "file")}, {Display.Size(bytes)}" : "",
        ];
        return string.Join(" · ", parts.Where(part => part.Length > 0));
    }

    private GridRow Read(LakeEntry entry, EntryKind kind, GridWindow window)
    {
        var type = kind == EntryKind.Table ? "Delta table"
            : Listing.ExtensionOf(entry) is { Length: > 0 } extension ? extension : kind.ToString();

        // A Blob account keeps no time for its folders.
        var modified = entry.Modified == default ? "" : viewer.Time(entry.Modified);
        string[] cells = [Listing.NameOf(entry), modified, type, entry.IsFolder ? "" : Display.Size(entry.Length)];
        return new GridRow(cells[window.Column..][..window.Columns]) { Icon = kind.Key(), Link = DataLinks.To(entry.Path).ToString() };
    }
}
