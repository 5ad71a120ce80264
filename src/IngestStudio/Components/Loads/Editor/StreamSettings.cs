using IngestStudio.Loads;
using IngestStudio.SavedLoads;

namespace IngestStudio.Components.Loads.Editor;

/// <summary>Takes out the settings that the pages hide once a load is a stream or has windows, so that none is at fault unseen.</summary>
internal static class StreamSettings
{
    public static SavedLoad Tidied(this SavedLoad saved) =>
        (saved.Load.Watch ? saved with { Schedule = null, After = null } : saved) with { Load = saved.Load.Tidied() };

    /// <summary>The same object if there is nothing to take out.</summary>
    public static LoadDefinition Tidied(this LoadDefinition load) => load switch
    {
        { Stream.EventTime.Window: not null } and ({ Mode: not WriteMode.Append } or { Watermark: not null }) =>
            load.WithMode(WriteMode.Append) with { Watermark = null },
        { IsStream: true, Mode: not (WriteMode.Append or WriteMode.Merge) } => load.WithMode(WriteMode.Append),

        // Windows are much work to enter, so they stay in view with their error.
        { IsStream: false, Stream: { EventTime: null } } => load with { Stream = null },
        _ => load,
    };
}
