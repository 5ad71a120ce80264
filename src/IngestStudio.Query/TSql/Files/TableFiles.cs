using IngestStudio.Delta;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Query.TSql;

/// <summary>The files under a table whose SQL gives one row for each row of its scan.</summary>
/// <param name="Scan">The scan of <paramref name="Data"/>, as it stands in the table's SQL.</param>
/// <param name="Sources">For each column of the table, the one in <paramref name="Data"/> that it is made from; -1 for none.</param>
internal sealed record TableFiles(string Scan, Dataset Data, IReadOnlyList<int> Sources)
{
    /// <summary>Whether the table's columns hold the stored values unconverted, so that statistics speak of them.</summary>
    public bool IsAsStored { get; init; }

    /// <summary>Set where the scan has <see cref="TypedColumn.RowNumber"/> too: adds it to some of the files.</summary>
    public Func<DeltaDataset, Dataset>? Numbering { get; init; }

    public int Count => Data is TaggedFiles tagged ? tagged.Tags.Count : Data.FileCount;

    public static TableFiles AsStored(string scan, Dataset data) =>
        new(scan, data, [.. Enumerable.Range(0, data.Schema.Count)]) { IsAsStored = true };

    /// <summary>Whether a column of the table has one value in each file.</summary>
    public bool IsPerFile(int column) => Sources[column] >= 0 && Count > 0 && ValueOf(0, Sources[column]) is not null;

    /// <summary>One row for each file. Columns that vary within a file are NULL.</summary>
    public Dataset RowPerFile()
    {
        var schema = Data is DeltaDataset table ? AsScanned(table).Schema : Data.Schema;
        var batch = new ColumnBatch(schema) { RowCount = Count };
        for (var column = 0; column < schema.Count; column++)
        {
            for (var file = 0; file < Count; file++)
            {
                if (column < Data.Schema.Count && ValueOf(file, column) is { } value)
                    batch.Vectors[column].AppendFrom(value, 0);
                else
                    batch.Vectors[column].AppendNull();
            }
        }

        return StreamDataset.Of(Data.Name, schema, () => batch);
    }

    public Dataset Only(Func<int, bool> isKept, RowFilter statistics) => Data switch
    {
        DeltaDataset table => AsScanned(table.WithFiles([.. table.Files.Where((_, file) => isKept(file))]).Skipping(statistics)),
        TaggedFiles tagged => tagged.Only(isKept),
        _ => Data,
    };

    private Dataset AsScanned(DeltaDataset table) => Numbering?.Invoke(table) ?? table;

    private ColumnVector? ValueOf(int file, int column) => Data switch
    {
        DeltaDataset table => table.Snapshot.PartitionValueOf(table.Files[file], column),
        TaggedFiles tagged => tagged.TagOf(file, column),
        _ => null,
    };
}
