using System.Text.RegularExpressions;
using IngestStudio.Delta;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary><c>OPENROWSET(BULK …)</c> over CSV, Parquet and Delta.</summary>
internal static class OpenRowset
{
    private const int MostWildcards = 10;

    public static FromSql Bind(Scope scope, BulkOpenRowset rowset) => rowset.Placing(() =>
    {
        var context = scope.Translation.Context;
        var (format, kind, source, mostRejected) = OptionsOf(rowset);
        var paths = rowset.DataFiles.Select(path => (Written: path.Value, Location: context.Locate(path.Value, source))).ToList();
        var columns = rowset.WithColumns.Count == 0 ? null : rowset.WithColumns.Select(Column).ToList();
        if (kind == "DELTA")
        {
            var table = paths is [var (_, folder)] && DeltaTable.IsTable(folder)
                ? LakeData.Open(folder, ReadOptions.Detect)
                : throw rowset.Error($"{paths[0].Location}: there is no Delta table here. Name the one folder that holds _delta_log.");
            return Named(scope, rowset, StatedFiles.Table(context, table, columns), []);
        }

        var wildcards = paths.Min(path => path.Location.Path.ToString().Replace("**", "*", StringComparison.Ordinal).Count('*'));
        if (wildcards > MostWildcards)
            throw rowset.Error($"A path can have at most {MostWildcards} wildcards.");
        var files = paths.SelectMany(path => StatedFiles.Find([path.Location], recurse: false)
            .Select(file => (File: file, Tags: Tags(path.Written, path.Location.Path, file.Entry.Path, wildcards)))).ToList();
        var keep = rowset.NewerOption(NewerSyntax.ErrorLocation) is { } errors
            ? context.KeepRejected(errors, rowset.NewerOption(NewerSyntax.ErrorSource) ?? source)
            : null;
        var rows = StatedFiles.Table(context, files.ConvertAll(file => file.File), format, columns, read => new TaggedFiles(
            kind == "CSV" ? new ToleratedRows(read, mostRejected, "MAXERRORS", keep) : read, files.ConvertAll(file => file.Tags)));
        return Named(scope, rowset, rows, ["filename()", "filepath()", .. Enumerable.Range(1, wildcards).Select(n => $"filepath({n})")]);
    });

    /// <param name="functions">What the last columns of the table stand for.</param>
    private static FromSql Named(Scope scope, BulkOpenRowset rowset, TableSql table, string[] functions)
    {
        var aliased = scope.Aliased(table, rowset.Alias, isStored: true);
        var (all, count) = (aliased.Relations[0], table.Columns.Count - functions.Length);
        var shown = table with { Columns = [.. table.Columns.Take(count)] };
        var relation = new Relation(
            all.Name, (rowset.Columns.Count > 0 ? shown.Named(rowset.Alias, rowset.Columns) : shown).Columns, [.. all.Values.Take(count)])
        {
            FileFunctions = functions.Length == 0 ? null : functions.Zip(all.Values.Skip(count)).ToDictionary(),
            Origin = all.Origin,
        };
        return aliased with { Relations = [relation] };
    }

    /// <summary>The file's name, its path in the form that the statement used, and what each wildcard matched.</summary>
    private static string[] Tags(string written, LakePath pattern, LakePath file, int wildcards)
    {
        var expression = Regex.Escape(pattern.ToString()).Replace(@"\*\*", "(.+)", StringComparison.Ordinal)
            .Replace(@"\*", "([^/]*)", StringComparison.Ordinal).Replace(@"\?", "[^/]", StringComparison.Ordinal);
        var matched = Regex.Match(file.ToString(), $"^{expression}(?:/|$)", RegexOptions.NonBacktracking).Groups;
        var fixedCount = Glob.FixedPart(pattern).Segments.Count;
        var start = written.TrimEnd('/').Split('/').SkipLast(pattern.Segments.Count - fixedCount);
        return [file.Name, string.Join('/', start.Concat(file.Segments.Skip(fixedCount))),
            .. Enumerable.Range(1, wildcards).Select(n => matched[n].Value)];
    }

    private static StatedColumn Column(OpenRowsetColumnDefinition definition)
    {
        var (name, type) = JsonFunctions.ColumnOf(definition);
        int? field = definition.ColumnOrdinal is { } ordinal ? Positive(ordinal, ordinal.Value) : null;
        return new StatedColumn(name, type, field) { JsonPath = definition.JsonPath?.Value };
    }

    private static int Positive(TSqlFragment place, string text) =>
        int.TryParse(text, out var number) && number > 0 ? number : throw place.Error($"A number from 1 up is needed here, not {text}.");

    private static (StatedFormat Format, string Kind, string? DataSource, int MostRejected) OptionsOf(BulkOpenRowset rowset)
    {
        var format = new StatedFormat(StatedKind.Csv) { AllowsMoreFields = true, RejectsRows = true };
        var mostRejected = 0;
        string? kind = null, source = null;
        foreach (var option in rowset.Options)
        {
            var value = (option as LiteralBulkInsertOption)?.Value.Value ?? "";
            var mark = StatedFormat.Mark(value)!;
            kind = option.OptionKind == BulkInsertOptionKind.DataFileFormat ? value.ToUpperInvariant() : kind;
            source = option.OptionKind == BulkInsertOptionKind.DataSource ? value : source;
            mostRejected = option.OptionKind == BulkInsertOptionKind.MaxErrors && value != "0" ? Positive(option, value) : mostRejected;
            format = option.OptionKind switch
            {
                BulkInsertOptionKind.FieldTerminator or BulkInsertOptionKind.RowTerminator when mark.Length == 0 =>
                    throw option.Error("A terminator cannot be empty."),
                BulkInsertOptionKind.FieldQuote or BulkInsertOptionKind.EscapeChar when mark is [_, _, ..] or [> '\x7E'] =>
                    throw option.Error("The quote and the escape must each be one ASCII character."),
                BulkInsertOptionKind.FieldTerminator => format with { FieldTerminator = mark },
                BulkInsertOptionKind.RowTerminator => format with { RowTerminator = mark },
                BulkInsertOptionKind.FieldQuote => format with { Quote = mark },
                BulkInsertOptionKind.EscapeChar => format with { Escape = mark },
                BulkInsertOptionKind.FirstRow => format with { FirstRow = Positive(option, value) },
                BulkInsertOptionKind.HeaderRow => format with { HasHeader = value.Is("TRUE") },
                BulkInsertOptionKind.DataFileType => format with { Encoding = value.Is("widechar") ? "utf-16le" : format.Encoding },
                BulkInsertOptionKind.CodePage =>
                    format with { Encoding = value.ToUpperInvariant() switch { "ACP" or "RAW" => "1252", "OEM" => "437", _ => value } },
                BulkInsertOptionKind.DataFileFormat or BulkInsertOptionKind.DataSource or BulkInsertOptionKind.ParserVersion
                    or BulkInsertOptionKind.DataCompression or BulkInsertOptionKind.RowsetOptions
                    or BulkInsertOptionKind.MaxErrors => format,
                _ => throw rowset.Unsupported($"The OPENROWSET option {option.OptionKind}"),
            };
        }

        return kind is "CSV" or "PARQUET" or "DELTA"
            ? (format with { Kind = kind == "CSV" ? StatedKind.Csv : StatedKind.Parquet }, kind, source, mostRejected)
            : throw rowset.Error("OPENROWSET needs FORMAT = 'CSV', 'PARQUET' or 'DELTA'.");
    }
}
