using IngestStudio.Components.Grid;
using IngestStudio.Components.Previews;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Components.Data;

internal sealed record CheckedFile(LakePath Path, string Name, long Bytes, long Rows, IReadOnlyList<Oddity> Oddities)
{
    public bool StopsLoads => Oddities.Any(oddity => oddity.Kind == OddityKind.Unreadable);
}

/// <summary>A folder's health as the page shows it, without each file's open dataset. Its grid rows are the files that are alike.</summary>
internal sealed class HealthSummary : IGridSource
{
    private const int MostColumnNames = 40;

    public HealthSummary(FolderHealth health, LakePath folder)
    {
        var files = health.Files.Select(file => new CheckedFile(
            file.File.Entry.Path, file.File.Entry.Path.RelativeTo(folder).ToString(), file.File.Length, file.Rows, file.Oddities)).ToList();
        (Odd, Alike) = (files.FindAll(file => file.Oddities.Count > 0), files.FindAll(file => file.Oddities.Count == 0));
        Totals = $"{Display.Count(files.Sum(file => file.Rows), "readable row")} in {Display.Size(files.Sum(file => file.Bytes))}";
        if (health.Typical is not { } typical)
            return;
        TypicalForm = [.. Describe(typical)];
        TypicalColumns = [.. typical.Schema.Take(MostColumnNames).Select(column => $"{column.Name}: {column.Type}")];
        if (typical.Schema.Count > MostColumnNames)
            TypicalColumns = [.. TypicalColumns, $"and {Display.Count(typical.Schema.Count - MostColumnNames)} more"];
    }

    /// <summary>The gravest first.</summary>
    public IReadOnlyList<CheckedFile> Odd { get; }

    public IReadOnlyList<CheckedFile> Alike { get; }

    public int FileCount => Odd.Count + Alike.Count;

    public string Totals { get; }

    public IReadOnlyList<string> TypicalForm { get; } = [];

    public IReadOnlyList<string> TypicalColumns { get; } = [];

    public string Verdict => (Alike.Count, Odd.Count) switch
    {
        (1, 0) => "The only file is sound",
        (0, 1) => "The only file needs a look",
        (_, 0) => $"All {Display.Count(FileCount)} files are alike",
        (0, _) => $"All {Display.Count(FileCount)} files need a look",
        (1, _) => $"{Display.Count(Odd.Count)} of {Display.Count(FileCount)} files {(Odd.Count == 1 ? "stands" : "stand")} out",
        _ => $"{Display.Count(Alike.Count)} of {Display.Count(FileCount)} files are alike",
    };

    public string Outlook => Odd.Count(file => file.StopsLoads) switch
    {
        0 when Odd.Count == 0 => "Nothing stands out.",
        0 => "Every file can be read.",
        var count => $"{Display.Count(count, "file")} cannot be read and would stop a load.",
    };

    public IReadOnlyList<GridColumn> Columns { get; } =
        [new("Name") { Fills = true }, new("Rows") { IsNumeric = true, Width = 120 }, new("Size") { IsNumeric = true, Width = 120 }];

    public int RowCount => Alike.Count;

    public ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        new([.. Alike.Skip(window.Row).Take(window.Rows).Select(file =>
            new GridRow([.. CellsOf(file).Skip(window.Column).Take(window.Columns)]) { Link = DataLinks.To(file.Path).ToString() })]);

    private static string[] CellsOf(CheckedFile file) => [file.Name, Display.Count(file.Rows), Display.Size(file.Bytes)];

    private static IEnumerable<string> Describe(Dataset typical)
    {
        if (typical.Settings is { } text)
        {
            yield return $"Delimiter: {SettingText.Name(text.Delimiter.Value)}";
            yield return $"Row end: {SettingText.Name(text.RowTerminator.Value)}";
            yield return text.Encoding.Value.ToUpperInvariant();
            yield return text.HasHeader.Value ? "Header" : "No header";
        }
        else
        {
            yield return typical.Format.ToUpperInvariant();
        }

        yield return Display.Count(typical.Schema.Count, "column");
    }
}
