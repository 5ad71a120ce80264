using System.Globalization;
using IngestStudio.Formats.Columns;
using IngestStudio.Loads;
using static IngestStudio.SavedLoads.SparkText;

namespace IngestStudio.SavedLoads;

/// <summary>The Structured Streaming parts of <see cref="SparkCode"/>.</summary>
internal static class SparkStream
{
    private static readonly (string Name, string Kafka)[] EventColumns =
        [("_partition", "partition"), ("_offset", "offset"), ("_enqueued_time", "timestamp")];

    public static IEnumerable<string> ReadTopic(LoadDefinition load, Schema schema)
    {
        var (options, own) = (load.Streaming, load.Streaming.EventColumns ? EventColumns : []);
        var body = Columns(schema.Where(column => !own.Any(added => added.Name == column.Name)));
        return
        [
            "df = (spark.readStream.format(\"kafka\")",
            Option("kafka.bootstrap.servers", "") + "  # And the kafka.sasl options of the connection",
            Option("subscribe", load.Source.Split('/')[^1]),
            options.StartTime is { } start
                ? Option("startingTimestamp", start.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture))
                : Option("startingOffsets", options.StartAt),
            $"    .option(\"maxOffsetsPerTrigger\", {options.MaxEventsPerBatch})",
            Option("failOnDataLoss", options.AllowDataLoss ? "false" : "true"),
            "    .load()",
            $"    .withColumn(\"body\", F.from_json(F.col(\"value\").cast(\"string\"), {Literal(body)}))",
            $"    .selectExpr({Literals(own.Select(added => $"`{added.Kafka}` AS {added.Name}").Prepend("body.*"))}))",
        ];
    }

    public static IEnumerable<string> EventTime(EventTimeOptions time)
    {
        yield return $"df = df.withColumn({Literal(time.Column)}, {Col(time.Column)}.cast(\"timestamp\"))  # Reads numbers as seconds";
        yield return $"df = df.withWatermark({Literal(time.Column)}, {Duration(time.DelaySeconds)})  # Spark does not keep late rows";
        if (time.DeduplicateBy.Count > 0)
            yield return $"df = df.dropDuplicatesWithinWatermark([{Literals(time.DeduplicateBy)}])";
        if (time.Window is not { } window)
            yield break;
        var slide = window.SlideSeconds is { } seconds ? $", {Duration(seconds)}" : "";
        var measures = window.Measures.Select(measure =>
            $"F.{measure.FunctionName}({(measure.Column is { } column ? Col(column) : "\"*\"")}).alias({Literal(measure.ColumnName)})");
        string[] bounds = [$"window.start AS {WindowOptions.StartColumn}", $"window.end AS {WindowOptions.EndColumn}"];
        yield return $"df = (df.groupBy(F.window({Col(time.Column)}, {Duration(window.SizeSeconds)}{slide})"
            + $"{string.Concat(window.GroupBy.Select(key => $", {Col(key)}"))})";
        yield return $"    .agg({string.Join(", ", measures)})";
        yield return $"    .selectExpr({Literals(bounds.Concat(window.ColumnNames.Skip(bounds.Length).Select(Name)))}))";
    }

    /// <summary>Each batch is written by the code that would write a whole load, unless Delta's own sink can do it.</summary>
    /// <param name="write">That code, for a definition.</param>
    public static IEnumerable<string> Write(LoadDefinition load, bool isDatabase, Func<LoadDefinition, IEnumerable<string>> write)
    {
        var window = load.Streaming.EventTime?.Window;
        load = window?.Output == WindowOutput.Update
            ? load with { Mode = WriteMode.Merge, Key = [.. window.ColumnNames.SkipLast(window.Measures.Count)] }
            : load;
        var isByBatch = isDatabase || load.Mode == WriteMode.Merge;
        return
        [
            .. isByBatch ? ["def write(df, batch_id):", .. write(load).Select(line => $"    {line}"), ""] : Array.Empty<string>(),
            $"(df.writeStream.outputMode({Literal($"{window?.Output ?? WindowOutput.Append}".ToLowerInvariant())})",
            $"    .option(\"checkpointLocation\", {(isDatabase ? "lake" : "target")} + \"/_checkpoint\")",
            load.Watch ? $"    .trigger(processingTime={Duration(load.Streaming.IntervalSeconds)})" : "    .trigger(availableNow=True)",
            .. isByBatch || load.PartitionBy.Count == 0 ? Array.Empty<string>() : [$"    .partitionBy({Literals(load.PartitionBy)})"],
            isByBatch ? "    .foreachBatch(write).start()" : "    .format(\"delta\").start(target)",
            "    .awaitTermination())",
        ];
    }

    private static string Duration(double seconds) => Literal(seconds % 60 == 0 ? FormattableString.Invariant($"{seconds / 60} minutes")
        : seconds % 1 == 0 ? FormattableString.Invariant($"{seconds} seconds")
        : FormattableString.Invariant($"{seconds * 1000:0} milliseconds"));
}
