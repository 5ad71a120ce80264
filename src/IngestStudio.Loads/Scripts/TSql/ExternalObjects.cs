using System.Globalization;
using IngestStudio.Formats.Export;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>PolyBase: the statements that define data sources, file formats and external tables.</summary>
internal sealed class ExternalObjects(TSqlContext context)
{
    private ScriptRun Run => context.Run;

    private Warehouse Catalog => Run.Session.Options.Catalog;

    public static string Join(DataSource source, string path) => $"{source.Location.TrimEnd('/')}/{path.TrimStart('/')}";

    /// <summary>UTF-16 is left to detection, which also finds the byte order.</summary>
    public static string? EncodingOf(string? written) => "UTF8".Is(written) ? "utf-8" : null;

    public T Get<T>(string name)
        where T : Definition => Catalog.FindExternal<T>(name) ?? throw new CatalogException($"There is no {Noun<T>()} {name}.");

    public void Create(CreateExternalDataSourceStatement create)
    {
        if (create.DataSourceType is ExternalDataSourceType.RDBMS or ExternalDataSourceType.SHARD_MAP_MANAGER)
            throw create.Unsupported($"TYPE = {create.DataSourceType}");

        // What follows a question mark is a shared access signature.
        var location = create.Location?.Value.Split('?')[0] ?? throw create.Error("A data source needs a LOCATION.");
        var isHadoop = create.DataSourceType == ExternalDataSourceType.HADOOP && create.ScriptTokenStream
            .Take(create.FirstTokenIndex..(create.LastTokenIndex + 1)).Any(token => "HADOOP".Is(token.Text));
        Store(new DataSource(create.Name.Value, location, isHadoop));
    }

    public void Create(CreateExternalFileFormatStatement create)
    {
        var options = create.ExternalFileFormatOptions
            .SelectMany(option => option is ExternalFileFormatContainerOption group ? group.Suboptions : [option]).ToList();
        var type = create.FormatType switch
        {
            ExternalFileFormatType.DelimitedText => FileType.Csv,
            ExternalFileFormatType.Parquet => FileType.Parquet,
            ExternalFileFormatType.Delta => FileType.Delta,
            var other => throw create.Unsupported($"FORMAT_TYPE = {$"{other}".ToUpperInvariant()}"),
        };
        var layout = new FileLayout(type)
        {
            Delimiter = StatedFormat.Mark(Text(ExternalFileFormatOptionKind.FieldTerminator)) ?? "|",
            Quote = StatedFormat.Mark(Text(ExternalFileFormatOptionKind.StringDelimiter)) ?? "",
            FirstRow = int.TryParse(Text(ExternalFileFormatOptionKind.FirstRow), out var first) ? Math.Max(1, first) : 1,
            Encoding = EncodingOf(Text(ExternalFileFormatOptionKind.Encoding)),
            DateFormat = Text(ExternalFileFormatOptionKind.DateFormat) is [_, ..] format ? format : null,
            UsesTypeDefaults = options.Exists(option =>
                option
                    is ExternalFileFormatUseDefaultTypeOption { ExternalFileFormatUseDefaultType: ExternalFileFormatUseDefaultType.True }),
        };
        _ = layout.DateFormat is null ? null : FileDates.Respell("", layout.DateFormat);
        Store(new FileFormat(create.Name.Value, layout));

        string? Text(ExternalFileFormatOptionKind kind) =>
            (options.Find(option => option.OptionKind == kind) as ExternalFileFormatLiteralOption)?.Value.Value;
    }

    public void Create(CreateExternalTableStatement create)
    {
        var name = TSqlContext.NameOf(create.SchemaObjectName);
        var source = Get<DataSource>(create.DataSource?.Value ?? throw create.Error("An external table needs a DATA_SOURCE."));
        var format = Get<FileFormat>(
            Text(ExternalTableOptionKind.FileFormat) ?? throw create.Error("An external table needs a FILE_FORMAT."));
        var path = Text(ExternalTableOptionKind.Location) ?? throw create.Error("An external table needs a LOCATION.");
        var isShare = create.ExternalTableOptions.Any(
            option => option is ExternalTableRejectTypeOption { Value: ExternalTableRejectType.Percentage });

        var files = new ExternalFiles(Join(source, path), source.IsHadoop, format.Layout, source.Name, format.Name)
        {
            RejectValue = isShare ? 0 : (long)Number(ExternalTableOptionKind.RejectValue),
            RejectShare = isShare
                ? new RejectShare(Number(ExternalTableOptionKind.RejectValue), (long)Number(ExternalTableOptionKind.RejectSampleValue))
                : null,
            RejectedRowLocation = Text(ExternalTableOptionKind.RejectedRowLocation) is { } errors ? Join(source, errors) : null,
        };
        var definition = new ObjectDefinition(name.Name, ObjectKind.ExternalTable) { Files = files };
        if (create.SelectStatement is not null)
        {
            Export(create, name, definition);
            return;
        }

        var columns = create.ColumnDefinitions.Select(
            column => TableStatements.Declare(column.ColumnDefinition, column.NullableConstraint?.Nullable != false));
        Catalog.Define(name, definition with { Columns = TableStatements.Distinct(create, [.. columns]) });
        Run.Say($"Created the external table {name}.");

        double Number(ExternalTableOptionKind kind) => double.TryParse(Text(kind), CultureInfo.InvariantCulture, out var value) ? value : 0;

        string? Text(ExternalTableOptionKind kind) =>
            (create.ExternalTableOptions.FirstOrDefault(
                option => option.OptionKind == kind) as ExternalTableLiteralOrIdentifierOption)?.Value.Value;
    }

    /// <param name="used">The name by which an external table refers to such an object.</param>
    public void Drop<T>(DropUnownedObjectStatement drop, Func<ExternalFiles, string> used)
        where T : Definition
    {
        var name = drop.Name.Value;
        if (Catalog.FindExternal<T>(name) is null)
        {
            Run.Say(CatalogChanges.Missing($"There is no {Noun<T>()} {name} to drop.", drop.IsIfExists));
            return;
        }

        var tables = Catalog.Objects().Where(entry => entry.Kind == ObjectKind.ExternalTable).Select(entry => Catalog.Find(entry.Name));
        if (tables.FirstOrDefault(table => table?.Definition.Files is { } files && name.Is(used(files))) is { } user)
            throw new CatalogException($"The {Noun<T>()} {name} cannot be dropped while {user.Name} uses it.");
        Catalog.DropExternal<T>(name);
        Run.Say($"Dropped the {Noun<T>()} {name}.");
    }

    private static string Noun<T>() => typeof(T) == typeof(DataSource) ? "external data source" : "external file format";

    private void Store<T>(T definition)
        where T : Definition => Run.Say(Catalog.CreateExternal(definition)
        ? $"Created the {Noun<T>()} {definition.Name}."
        : throw new CatalogException($"There is already an {Noun<T>()} named {definition.Name}."));

    /// <summary>CREATE EXTERNAL TABLE AS SELECT: one file, in a folder that has none yet.</summary>
    private void Export(CreateExternalTableStatement create, TableName name, ObjectDefinition definition)
    {
        var layout = definition.Files!.Layout;
        if (layout.Type == FileType.Delta)
            throw create.Unsupported("CREATE EXTERNAL TABLE AS SELECT in the format DELTA");
        var query = context.Translator.Select(create.SelectStatement);
        var columns = TableStatements.ColumnsOf(
            query, [.. create.ColumnDefinitions.Select(column => column.ColumnDefinition.ColumnIdentifier)], create);
        var folder = Run.Session.ResolveInLake(definition.Files.Location);
        if (folder.Path.IsRoot || Lake.Glob.HasWildcards($"{folder.Path}")
            || (folder.Find() is { } found && (!found.IsFolder || folder.Store.List(folder.Path).Any())))
        {
            throw create.Error($"{folder}: the LOCATION must be a new or empty folder.");
        }

        // The name comes first, so that no file is written for one that is taken.
        Catalog.Define(name, definition with { Columns = columns });
        try
        {
            using var result = context.Start(
                $"FROM ({query.Sql}) AS named({string.Join(", ", columns.Select(column => Query.Syntax.SqlText.Name(column.Name)))})");
            var isText = layout.Type == FileType.Csv;
            using var file = folder.Store.Create(folder.Combine($"part-{Guid.NewGuid()}.{(isText ? "txt" : "parquet")}").Path);
            var rows = isText
                ? DelimitedExport.Write(result, layout, file.Content)
                : DatasetExport.Write(result.AsDataset(), ExportFormat.Parquet, file.Content, new(_ => { }, Run.Cancellation), new());
            file.Replace();
            Run.WarnOfLeftOut(result.LeftOut);
            Run.Say($"Created the external table {name} with {ScriptRun.Rows(rows)} in {folder}.", rows);
        }
        catch
        {
            Catalog.Drop(name);
            throw;
        }
    }
}
