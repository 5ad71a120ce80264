using IngestStudio.Formats;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Query.TSql;

/// <summary>Files that are read as a statement says: for OPENROWSET, external tables and COPY INTO.</summary>
internal static class StatedFiles
{
    /// <summary>Leaves out empty files, and names that start with <c>_</c> or <c>.</c> unless they are written out.</summary>
    /// <param name="recurse">Whether a folder stands for its sub-folders too. A final <c>/**</c> always does.</param>
    public static List<LakeFile> Find(IEnumerable<LakeLocation> locations, bool recurse) => [.. locations.SelectMany(location =>
    {
        var depth = location.Path.Segments.Count;
        var isDeep = recurse || location.Path.ToString().Contains("**", StringComparison.Ordinal);
        var files = DataFiles.Find(location, default).Files.Where(file => isDeep || file.Entry.Path.Segments.Count <= depth + 1).ToList();
        return files.Count > 0
            ? files
            : throw new LakeException(
                LakeFault.NotFound, $"{location}: there are no data files here. End the path with /** to read sub-folders.");
    })];

    /// <summary>Delimited files give the columns as text, checked against their types. Parquet files give all that they store.</summary>
    public static Dataset Open(IReadOnlyList<LakeFile> files, StatedFormat format, IReadOnlyList<StatedColumn>? columns)
    {
        var name = files is [var only] ? only.ToString() : files[0].Location.Parent.ToString();
        var parts = InParallel.Map(
            files, file => format.Kind == StatedKind.Csv ? (Dataset)new StatedText(file, format, columns!) : OpenParquet(file), default);
        return new FolderDataset(name, parts, PartitionFolders.Of(files.Select(_ => LakePath.Root)), []);
    }

    /// <summary>The files with their columns converted to the stated types.</summary>
    /// <param name="columns">Null takes the fields of the first file.</param>
    /// <param name="extend">May add text columns after the files' own.</param>
    public static TableSql Table(
        ITSqlContext context, IReadOnlyList<LakeFile> files, StatedFormat format, IReadOnlyList<StatedColumn>? columns,
        Func<Dataset, Dataset> extend)
    {
        var isText = format.Kind == StatedKind.Csv;
        columns ??= isText ? StatedColumns.Infer(files[0], format, context.Warn) : null;
        var dataset = Open(files, format with { TriesConversions = true }, columns);
        var stored = dataset.Schema;
        dataset = extend(dataset);
        return Convert(
            context, dataset, isText ? [.. columns!.Select((column, i) => column with { Field = i + 1 })] : columns, stored, isText);
    }

    /// <summary>A dataset that has its own types, with its columns bound by name. Those that it lacks are NULL.</summary>
    public static TableSql Table(ITSqlContext context, Dataset dataset, IReadOnlyList<StatedColumn>? columns) =>
        Convert(context, dataset, columns, dataset.Schema, byField: false);

    private static ParquetDataset OpenParquet(LakeFile file) => file.ReadRange(0, 3).AsSpan().SequenceEqual("PAR"u8)
        ? ParquetDataset.Open(file)
        : throw ReadException.Unreadable(
            file, $"It is not a Parquet file. It seems to be {FileDatasets.Open(file, ReadOptions.Detect, default).Format}.");

    private static TableSql Convert(
        ITSqlContext context, Dataset dataset, IReadOnlyList<StatedColumn>? columns, Schema stored, bool byField)
    {
        var scan = context.Scan(dataset);
        var table = TableSql.Of(scan, dataset.Schema);
        if (columns is null)
            return table with { Files = TableFiles.AsStored(scan, dataset) };
        var fields = table.Values("field");
        var values = columns.Select(column =>
        {
            var value = byField ? fields[column.Field!.Value - 1] : Bind(column, stored, fields);
            return Conversions.ToStored(Conversions.Assign(value, column.Type, column.Name));
        });
        var sources = columns.Select(column => byField || column.JsonPath is not null ? -1 : stored.IndexOf(column.Name));
        return new TableSql(
            $"(SELECT {Template.SelectList(values.Concat(fields.Skip(stored.Count).Select(tag => tag.Sql)))} "
                + $"FROM {table.From} AS field({Template.Columns(fields.Count)}))",
            [.. columns.Select(column => new TypedColumn(column.Name, column.Type)), .. table.Columns.Skip(stored.Count)])
        {
            Files = new TableFiles(scan, dataset, [.. sources, .. Enumerable.Range(stored.Count, fields.Count - stored.Count)]),
        };
    }

    private static TypedSql Bind(StatedColumn column, Schema stored, List<TypedSql> fields)
    {
        var (name, rest, isStrict) = column.JsonPath is { } path ? StatedColumns.SplitPath(path) : (column.Name, "", false);
        if (stored.IndexOf(name) is not (>= 0 and var index))
            return isStrict ? throw new QueryException($"The files have no column '{name}'.") : new TypedSql("NULL", SqlType.Null);
        return rest.Length == 0
            ? fields[index]
            : new TypedSql(JsonFunctions.Extract(
                fields[index].Sql, ScalarExpressions.Text($"{(isStrict ? "strict " : "")}${rest}"), null), SqlType.Text);
    }
}
