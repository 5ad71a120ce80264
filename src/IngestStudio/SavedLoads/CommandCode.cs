using System.Globalization;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Loads;

namespace IngestStudio.SavedLoads;

/// <summary>A load as a command line for a POSIX shell, to be run in the lake's folder.</summary>
internal static class CommandCode
{
    private static readonly StreamOptions Usual = new();

    /// <summary>Steps, event time, a recipe of one's own and a name with a comma have no flag.</summary>
    public static bool NeedsFile(LoadDefinition load) =>
        load.Steps.Count > 0
        || load.Stream?.EventTime is not null
        || (load.Read.Recipe is { IsEmpty: false } recipe && !recipe.Equals(Recipe.Suggested))
        || load.Key.Concat(load.PartitionBy).Any(name => name.Contains(',') || name != name.Trim())
        || Values(load).Any(flag => flag.Value?.StartsWith('-') == true);

    public static string Of(SavedLoad saved)
    {
        var load = saved.Load;
        if (NeedsFile(load))
            return $"ingeststudio run {Quote(saved.FileName())}";
        (string Flag, bool IsOn)[] switches =
        [
            ("--merge-schema", load.MergeSchema), ("--new-files-only", load.NewFilesOnly), ("--metadata", load.Metadata),
            ("--create-table", load.CreateTable), ("--repair", load.Read.Recipe is { IsEmpty: false }),
            ("--flatten", load.Read.Flatten == ""), ("--keep-empty", load.Read.KeepEmpty == true), ("--watch", load.Watch),
            ("--allow-data-loss", load.ReadsTopic && load.Streaming.AllowDataLoss),
            ("--event-columns", load.ReadsTopic && load.Streaming.EventColumns),
        ];
        string[] lines =
        [
            $"ingeststudio load {Address(load.Source)} {Address(load.Target)}",
            .. Values(load).Where(flag => flag.Value is not null).Select(flag => $"{flag.Name} {Quote(flag.Value!)}"),
            .. switches.Where(flag => flag.IsOn).Select(flag => flag.Flag),
        ];
        return string.Join(" \\\n  ", lines);
    }

    private static (string Name, string? Value)[] Values(LoadDefinition load) =>
    [
        ("--query", load.Query),
        ("--mode", load.Mode == WriteMode.Error ? null : Word(load.Mode)),
        ("--key", load.Mode == WriteMode.Merge ? Names(load.Key) : null),
        ("--watermark", load.Watermark),
        ("--partition-by", Names(load.PartitionBy)),
        ("--on-bad-rows", load.OnBadRows == BadRowPolicy.Quarantine ? null : Word(load.OnBadRows)),
        ("--max-bad-rows", Word(load.MaxBadRows)),
        ("--max-bad-percent", Word(load.MaxBadPercent)),
        ("--source-system", load.Metadata ? load.SourceSystem : null),
        ("--header", Word(load.Read.HasHeader)),
        ("--delimiter", Mark(load.Read.Delimiter)),
        ("--row-terminator", Mark(load.Read.RowTerminator)),
        ("--quote", Mark(load.Read.Quote)),
        ("--escape", Mark(load.Read.Escape)),
        ("--encoding", load.Read.Encoding),
        ("--skip-rows", Word(load.Read.SkipRows)),
        ("--schema", load.Read.Schema),
        ("--row-tag", load.Read.RowTag),
        ("--sheet", load.Read.Sheet),
        ("--explode", load.Read.Flatten is "" ? null : load.Read.Flatten),
        ("--version-as-of", Word(load.Read.Version)),
        ("--timestamp-as-of", load.Read.AsOf?.ToString("O", CultureInfo.InvariantCulture)),
        ("--interval", load.Watch ? Chosen(load, stream => stream.IntervalSeconds) : null),
        ("--max-files", load.ReadsTopic ? null : Chosen(load, stream => stream.MaxFilesPerBatch)),
        ("--settle", load.ReadsTopic ? null : Chosen(load, stream => stream.SettleSeconds)),
        ("--max-events", load.ReadsTopic ? Chosen(load, stream => stream.MaxEventsPerBatch) : null),
        ("--start-at", load.ReadsTopic && load.Streaming.StartAt != Usual.StartAt ? load.Streaming.StartAt : null),
        ("--new-columns", Word(load.Streaming.NewColumns)),
    ];

    private static string? Chosen(LoadDefinition load, Func<StreamOptions, double> setting) =>
        setting(load.Streaming) == setting(Usual) ? null : Word(setting(load.Streaming));

    private static string? Word(IConvertible? value) => value?.ToString(CultureInfo.InvariantCulture).ToLowerInvariant();

    private static string? Names(IReadOnlyList<string> names) => names.Count > 0 ? string.Join(',', names) : null;

    private static string? Mark(string? characters) => characters is null ? null : Marks.Spell(characters);

    private static string Address(string address) => Quote(address.StartsWith('-') ? $"./{address}" : address);

    private static string Quote(string text) => text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || "_-./:,".Contains(c))
        ? text
        : $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
