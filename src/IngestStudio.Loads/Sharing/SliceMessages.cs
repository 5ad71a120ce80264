using System.IO.Hashing;
using System.Text;
using IngestStudio.Delta;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Sharing;

/// <summary>What a worker needs in order to open a load just as its coordinator has, and to check that it did.</summary>
/// <param name="Id">Differs from attempt to attempt.</param>
/// <param name="TableVersion">-1 if there is no table yet.</param>
/// <param name="Files">See <see cref="DigestOfFiles"/>.</param>
internal sealed record SharedLoad(Guid Id, Guid Run, DateTimeOffset Started, LoadDefinition Definition, long TableVersion, string Files)
{
    /// <summary>See <see cref="LayoutOf"/>.</summary>
    public string Layout { get; init; } = "";

    /// <summary>Changes with any of the source's files. Empty for a table, whose version is in the definition.</summary>
    public static string DigestOfFiles(LakeLocation source, ReadOptions options, CancellationToken cancellation)
    {
        if (options.Version is not null)
            return "";
        var sum = UInt128.Zero;
        foreach (var file in DataFiles.Enumerate(source).Entries)
        {
            cancellation.ThrowIfCancellationRequested();
            sum += XxHash128.HashToUInt128(Encoding.UTF8.GetBytes($"{file.Path}\0{file.Version}"));
        }

        return $"{sum}";
    }

    /// <summary>Differs if another release, or other saved choices, would write the rows otherwise.</summary>
    public static string LayoutOf(TableFit fit) =>
        $"{typeof(SharedLoad).Module.ModuleVersionId} "
        + $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes($"{fit.StepSchemas[0]}\n{fit.Write.RowSchema}"))}";
}

internal sealed record SliceRequest(SharedLoad Load, Slice Slice);

/// <summary>With neither counts nor a refusal, the slice met an error, which the coordinator will meet too.</summary>
internal sealed record SliceAnswer
{
    public RowCounts? Counts { get; init; }

    public IReadOnlyList<AddFile> Files { get; init; } = [];

    public SliceEnd? End { get; init; }

    /// <summary>The file with the slice's rejected rows, relative to the table.</summary>
    public string? Rejects { get; init; }

    /// <summary>Why this worker can read no slice of this load.</summary>
    public string? Refusal { get; init; }
}
