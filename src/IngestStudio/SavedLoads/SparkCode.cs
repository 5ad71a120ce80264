using IngestStudio.Databases;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;
using IngestStudio.Loads.Steps;
using static IngestStudio.SavedLoads.SparkText;

namespace IngestStudio.SavedLoads;

/// <summary>The PySpark that does what a load does. Where Spark has no counterpart a comment says so, and no comment holds users'
/// text.</summary>
internal static class SparkCode
{
    private const string TableExists = "DeltaTable.isDeltaTable(spark, target)";

    public static string Of(LoadDefinition load, LoadPlan plan) => string.Join('\n',
    [
        "from delta.tables import DeltaTable",
        "from pyspark.sql import functions as F",
        "",
        "lake = \"\"  # What comes before container/path, such as a mount point",
        .. DatabaseAddress.Is(load.Source) || DatabaseAddress.Is(load.Target)
            ? ["jdbc_url = \"\"  # With user and password"] : Array.Empty<string>(),
        .. DatabaseAddress.Is(load.Target) ? Array.Empty<string>() : [$"target = {Location(load.Target)}"],
        "",
        .. load.ReadsTopic ? SparkStream.ReadTopic(load, plan.Source.Schema) : Read(load, plan.Source),
        .. Prepare(load),
        .. load.Steps.SelectMany((step, index) => Step(step, plan.StepSchemas[index], load)),
        .. Increment(load),
        .. load.Stream?.EventTime is { } time ? SparkStream.EventTime(time) : [],
        "",
        .. load.IsStream ? SparkStream.Write(load, DatabaseAddress.Is(load.Target), Write) : Write(load),
        "",
    ]);

    private static string TableOf(string address) => DatabaseAddress.Parse(address).Table?.ToString() ?? "";

    private static List<string> Read(LoadDefinition load, Dataset source)
    {
        if (DatabaseAddress.Is(load.Source))
        {
            var rows = load.Query is { } query ? Option("query", query) : Option("dbtable", TableOf(load.Source));
            return ["df = (spark.read.format(\"jdbc\").option(\"url\", jdbc_url)", rows, "    .load())"];
        }

        List<string> lines = load.Read.Recipe is { IsEmpty: false }
            ? ["# Spark has no repairs: run 'ingeststudio repair' on the files first."] : [];
        lines.AddRange(load.IsStream
            ?
            [
                "# The columns stay as they are. To add or rescue new ones, use the format cloudFiles on Databricks.",
                $"df = (spark.readStream.format({Literal(source.Format)})",
                $"    .option(\"maxFilesPerTrigger\", {load.Streaming.MaxFilesPerBatch})",
            ]
            : [$"df = (spark.read.format({Literal(source.Format)})"]);
        if (source is { Format: "csv", Settings: { } text })
        {
            lines.AddRange(Option("header", text.HasHeader.Value ? "true" : "false"), Option("sep", text.Delimiter.Value));
            lines.AddRange(Option("quote", text.Quote.Value),
                Option("escape", text.Escape.Value is "" ? text.Quote.Value : text.Escape.Value));
            lines.Add(Option("encoding", text.Encoding.Value));
            lines.Add(text.RowTerminator.Value is "\n" or "\r\n" or "\r"
                ? Option("multiLine", "true") : Option("lineSep", text.RowTerminator.Value));
            if (text.SkipRows.Value > 0)
                lines.Add($"    .option(\"skipRows\", {text.SkipRows.Value})  # Databricks only");
        }

        if (source is { Format: "xml", RowTag: { } tag })
            lines.Add(Option("rowTag", tag.Value));
        if (load.Read.Version is { } version)
            lines.Add($"    .option(\"versionAsOf\", {version})");
        if (load.Read.AsOf is { } moment)
            lines.Add(Option("timestampAsOf", $"{moment:O}"));
        if (source.Format is "csv" or "json" or "xml")
            lines.AddRange(Parsing(load, source.Schema));
        else if (load.IsStream)
            lines.Add($"    .schema({Literal(Columns(source.Schema))})");
        lines.Add($"    .load({Location(load.Source)}))");
        return lines;
    }

    private static IEnumerable<string> Parsing(LoadDefinition load, Schema schema)
    {
        var columns = schema.Concat(load.OnBadRows == BadRowPolicy.Permissive ? [new Column(Permissive.RawColumn, DataType.Text)] : []);
        if (load.Read.Flatten is null)
            yield return $"    .schema({Literal(Columns(columns))})";
        yield return load.OnBadRows switch
        {
            BadRowPolicy.Fail => Option("mode", "FAILFAST"),
            BadRowPolicy.Permissive => Option("mode", "PERMISSIVE"),
            BadRowPolicy.Drop => Option("mode", "DROPMALFORMED"),
            _ => Option("mode", "DROPMALFORMED") + "  # Spark has no quarantine",
        };
    }

    private static IEnumerable<string> Prepare(LoadDefinition load)
    {
        if (load.MaxBadRows is not null || load.MaxBadPercent is not null)
            yield return "# Spark has no limit on bad rows.";
        if (load.Read.Flatten is not null)
            yield return "# The load flattens the source here: explode its arrays and select its struct fields.";
        if (!load.Metadata)
            yield break;
        yield return "df = (df.withColumn(\"ingestion_timestamp\", F.current_timestamp())";
        yield return "    .withColumn(\"source_file\", F.input_file_name())";
        yield return $"    .withColumn(\"source_system\", F.lit({Literal(load.SourceSystem ?? load.Source)})))";
    }

    private static IEnumerable<string> Step(LoadStep step, Schema before, LoadDefinition load) => step.Kind switch
    {
        StepKind.Select => [$"df = df.select({string.Join(", ", Kept(step, before, load).Select(Col))})"],
        StepKind.Rename => [$"df = df.withColumnRenamed({Literal(step.Column!)}, {Literal(step.Name!)})"],
        StepKind.Cast => [$"df = df.withColumn({Literal(step.Column!)}, {Col(step.Column!)}.cast({Literal(CastType(step))}))"],
        StepKind.Filter => [$"df = df.filter({Expression(step.Expression!)})  # DuckDB's SQL: check its functions"],
        StepKind.Derive =>
            [$"df = df.withColumn({Literal(step.Column!)}, {Expression(step.Expression!)})  # DuckDB's SQL: check its functions"],
        StepKind.Deduplicate => [$"df = df.dropDuplicates([{Literals(Compared(step, before, load))}])"],
        _ => Flatten(step, before),
    };

    private static string CastType(LoadStep step) => TypeOf(Pipeline.ParseType(step, 0).Type);

    private static IEnumerable<string> Kept(LoadStep step, Schema before, LoadDefinition load) =>
        step.Columns!.Union(Added(load).Where(name => before.IndexOf(name) >= 0));

    private static IEnumerable<string> Compared(LoadStep step, Schema before, LoadDefinition load) =>
        step.Columns is [_, ..] key ? key : before.Select(column => column.Name).Except(Added(load));

    private static IEnumerable<string> Added(LoadDefinition load) => (load.Metadata ? ColumnSteps.MetadataColumns : [])
        .Concat(load.OnBadRows == BadRowPolicy.Permissive ? [Permissive.RawColumn] : []);

    private static IEnumerable<string> Flatten(LoadStep step, Schema before) =>
    [
        .. (step.Columns is [_, ..] named
            ? named : before.Where(column => column.Type.Kind == TypeKind.Array).Take(1).Select(column => column.Name))
            .Select(array => $"df = df.withColumn({Literal(array)}, F.explode({Col(array)}))"),
        "df = df.select([f\"`{f.name}`.*\" if f.dataType.typeName() == \"struct\" else f\"`{f.name}`\" for f in df.schema])  # One level",
    ];

    private static IEnumerable<string> Increment(LoadDefinition load)
    {
        if (load.Watermark is not { } column)
            yield break;
        var isDatabase = DatabaseAddress.Is(load.Target);
        var table = isDatabase
            ? $"spark.read.jdbc(jdbc_url, {Literal(TableOf(load.Target))})"
            : "spark.read.format(\"delta\").load(target)";
        yield return $"highest = {table}.agg(F.max({Col(column)})).first()[0]{(isDatabase ? "" : $" if {TableExists} else None")}";
        yield return "if highest is not None:";
        yield return $"    df = df.filter({Col(column)} > F.lit(highest))";
    }

    private static IEnumerable<string> Write(LoadDefinition load)
    {
        var mode = load is { Mode: WriteMode.Merge } or { Mode: WriteMode.Error, IsIncremental: true }
            ? "append" : $"{load.Mode}".ToLowerInvariant();
        var caveat = load.Mode == WriteMode.Merge ? "  # JDBC has no merge" : "";
        if (DatabaseAddress.Is(load.Target))
            return [$"df.write.jdbc(jdbc_url, {Literal(TableOf(load.Target))}, mode=\"{mode}\"){caveat}"];
        var save = $"df.write.format(\"delta\").mode(\"{mode}\")"
            + (load.MergeSchema ? $".option(\"{(load.ReplacesSchema ? "overwriteSchema" : "mergeSchema")}\", \"true\")" : "")
            + (load.PartitionBy.Count > 0 ? $".partitionBy({Literals(load.PartitionBy)})" : "")
            + ".save(target)";
        return load.Mode != WriteMode.Merge ? [save] :
        [
            $"if {TableExists}:",
            "    (DeltaTable.forPath(spark, target).alias(\"t\")",
            $"        .merge(df.alias(\"s\"), {Literal(string.Join(" AND ", load.Key.Select(key => $"t.{Name(key)} <=> s.{Name(key)}")))})",
            $"        {(load.MergeSchema ? ".withSchemaEvolution()" : "")}.whenMatchedUpdateAll().whenNotMatchedInsertAll().execute())",
            "else:",
            $"    {save}",
        ];
    }
}
