using IngestStudio.Components.Common;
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

    public async ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        await Task.Run(() => Entries.Skip(window.Row).Take(window.Rows).Select(entry => Read(entry, window)).ToList(), cancellation);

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

    private GridRow Read(LakeEntry entry, GridWindow window)
    {
        var kind = EntryKinds.Of(store, entry);
        var type = kind == EntryKind.Table ? "Delta table"
            : Listing.ExtensionOf(entry) is { Length: > 0 } extension ? extension : kind.ToString();
        string[] cells = [Listing.NameOf(entry), viewer.Time(entry.Modified), type, entry.IsFolder ? "" : Display.Size(entry.Length)];
        return new GridRow(cells[window.Column..][..window.Columns]) { Icon = kind.Key(), Link = DataLinks.To(entry.Path).ToString() };
    }
}
