using IngestStudio.Lake;

namespace IngestStudio.Components.Doctor;

public enum SaveTarget
{
    Csv,
    Parquet,
    Original,
}

/// <param name="Source">The version of the file that the user has looked at. No other is replaced.</param>
public sealed record SaveRequest(LakeEntry Source, OptionHistory History, SaveTarget Target);
