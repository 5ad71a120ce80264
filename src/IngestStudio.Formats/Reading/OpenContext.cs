using IngestStudio.Lake;

namespace IngestStudio.Formats.Reading;

/// <summary>What a format needs, besides the bytes, to open a file.</summary>
internal sealed record OpenContext(ReadOptions Options, CancellationToken Cancellation)
{
    /// <summary>How much of a text file's start its types are inferred from.</summary>
    public int SampleBytes { get; init; } = Preview.TextBytes;

    /// <summary>Gives the column names that the files beside a file agree on.</summary>
    public Func<LakeFile, IReadOnlyList<string>?> Neighbours { get; init; } = _ => null;

    /// <summary>Many files share one budget for their samples.</summary>
    public OpenContext Among(int files) => this with { SampleBytes = Math.Max(32 << 10, SampleBytes / files) };
}
