using System.CommandLine;
using IngestStudio.Loads;

namespace IngestStudio.Commands;

/// <summary>The flags of a load that runs in batches.</summary>
internal sealed class StreamFlags
{
    private static readonly StreamOptions Usual = new();

    private readonly Option<bool> _newFilesOnly = new("--new-files-only") { Description = "Load the files that are new, and stop." };
    private readonly Option<bool> _watch = new("--watch") { Description = "Keep loading new files or events until stopped." };
    private readonly Option<double?> _interval =
        Number<double>("--interval", "SECONDS", "From one batch to the next.", Usual.IntervalSeconds);
    private readonly Option<int?> _maxFiles = Number<int>("--max-files", "N", "The most files in a batch.", Usual.MaxFilesPerBatch);
    private readonly Option<int?> _maxEvents = Number<int>("--max-events", "N", "The most events in a batch.", Usual.MaxEventsPerBatch);
    private readonly Option<double?> _settle =
        Number<double>("--settle", "SECONDS", "How long a file must stay unchanged before it is taken.", Usual.SettleSeconds);
    private readonly Option<NewColumnPolicy> _newColumns = Choice.Of<NewColumnPolicy>("--new-columns", "");
    private readonly Option<string> _startAt = new("--start-at")
    {
        Description = "Where a topic is first read from. Default: earliest.",
        HelpName = "earliest|latest|TIME",
    };
    private readonly Option<bool> _allowDataLoss = new("--allow-data-loss") { Description = "Go on when events have expired unread." };
    private readonly Option<bool> _eventColumns = new("--event-columns") { Description = "Add _partition, _offset and _enqueued_time." };

    public StreamFlags(Command command)
    {
        _newColumns.Description = "What to do with a column that a batch brings. Default: add with --watch or --merge-schema, else fail.";
        Option[] all =
            [_newFilesOnly, _watch, _interval, _maxFiles, _maxEvents, _settle, _newColumns, _startAt, _allowDataLoss, _eventColumns];
        foreach (var option in all)
            command.Options.Add(option);
    }

    public LoadDefinition Bind(ParseResult parsed, LoadDefinition definition)
    {
        var stream = new StreamOptions
        {
            IntervalSeconds = parsed.GetValue(_interval) ?? Usual.IntervalSeconds,
            MaxFilesPerBatch = parsed.GetValue(_maxFiles) ?? Usual.MaxFilesPerBatch,
            MaxEventsPerBatch = parsed.GetValue(_maxEvents) ?? Usual.MaxEventsPerBatch,
            SettleSeconds = parsed.GetValue(_settle) ?? Usual.SettleSeconds,
            NewColumns = parsed.GetResult(_newColumns) is null ? null : parsed.GetValue(_newColumns),
            StartAt = parsed.GetValue(_startAt) ?? Usual.StartAt,
            AllowDataLoss = parsed.GetValue(_allowDataLoss),
            EventColumns = parsed.GetValue(_eventColumns),
        };
        return definition with
        {
            NewFilesOnly = parsed.GetValue(_newFilesOnly),
            Watch = parsed.GetValue(_watch),
            Stream = stream == Usual ? null : stream,
        };
    }

    private static Option<T?> Number<T>(string name, string unit, string description, T usual)
        where T : struct => new(name) { Description = $"{description} Default: {usual}.", HelpName = unit };
}
