using IngestStudio.Delta;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads.Tests;

/// <summary>A lake with the folder <c>raw</c> to load from and the table <c>gold/t</c> to load into.</summary>
public abstract class LoadTest : IDisposable
{
    protected static readonly LoadDefinition Load = new() { Source = "raw", Target = "gold/t" };

    protected static readonly LoadDefinition NewFiles = Load with { NewFilesOnly = true, Stream = new() { SettleSeconds = 0 } };

    protected TempLake Lake { get; } = new();

    protected Table Loaded => Table.Of(LakeData.Open(Lake["gold/t"], ReadOptions.Detect));

    protected string Rows => string.Join(' ', Loaded.Rows.Order(StringComparer.Ordinal));

    public void Dispose()
    {
        Lake.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected LoadJob Job(LoadDefinition definition) => new(definition, Lake.Resolver);

    protected LoadResult Run(LoadDefinition definition) => Job(definition).Run();

    protected static (long Loaded, long Rejected, long Filtered) Counts(LoadResult result) =>
        (result.RowsLoaded, result.RowsRejected, result.RowsFiltered);
}
