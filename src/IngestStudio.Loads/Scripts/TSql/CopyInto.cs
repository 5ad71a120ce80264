using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Scripts.Writing;
using IngestStudio.Loads.Steps;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>COPY INTO: files go into a table by position, in parallel slices, as in any load.</summary>
internal sealed class CopyInto(TSqlContext context, CopyStatement copy)
{
    private ScriptRun Script => context.Run;

    public void Run()
    {
        var layout = Layout();
        var addresses = copy.From.Select(from => from.Value.Split('?')[0]).ToList();
        var files = StatedFiles.Find(addresses.Select(Script.Session.Resolve), recurse: true);
        if (CreatesTable(layout) && TSqlContext.NameOf(copy.Into) is var name && Script.Session.Find(name) is null)
        {
            CreateFrom(files, name, $"{Script.Session.Resolve(addresses[0])}");
            return;
        }

        var table = context.TableToChange(copy.Into);
        var write = new TableWrite(Script, "COPY INTO", table);

        // As in Synapse, a Parquet value that does not fit always fails.
        var tolerated = layout.Type == FileType.Csv ? Count(CopyOptionKind.MaxErrors, 0) : 0;
        write.Load = write.Load with
        {
            Source = $"{Script.Session.Resolve(addresses[0])}",
            OnBadRows = tolerated == 0 ? BadRowPolicy.Fail : BadRowPolicy.Quarantine,
            MaxBadRows = tolerated,
        };
        var errors = Option(CopyOptionKind.ErrorFile) is { } folder ? context.ErrorFilesIn(InContainerOf(addresses[0], folder)) : null;
        var columns = Columns(table);
        var rows = new FileRows(files, layout, columns, rejectsRows: tolerated > 0);
        var numbered = columns.Exists(IsNumbered) ? Numbering(write, table, columns, rows.Rows) : rows.Rows;
        var result = write.From(_ => numbered);
        if (result.Rejects is { } rejects)
        {
            var first = result.BadRowExamples[0];
            Script.Warn(
                $"{ScriptRun.Rows(result.RowsRejected)} rejected, and kept in {rejects}. The first: {ErrorFiles.Describe(first)}",
                first.File);
            foreach (var row in errors is null ? [] : Quarantine.Read(Script.Session.Resolve(rejects)))
                errors!.Add(row);
        }

        Script.Say($"{ScriptRun.Rows(result.RowsLoaded)} copied into {table.Name}.", result.RowsLoaded, write.RunId);
    }

    private static bool IsNumbered(FileColumn column) => column is { Field: null, Column.Declared.Identity: not null };

    /// <summary>A path that is no URL starts at the container of the files.</summary>
    private static string InContainerOf(string source, string path) => path.Contains("://", StringComparison.Ordinal) ? path : string.Join(
        '/', [.. source.Split('/')
            .Take(source.Contains("://", StringComparison.Ordinal) ? source.Split('/')[2].Contains('@') ? 3 : 4
                : source.StartsWith(MountedStore.Prefix, StringComparison.Ordinal) ? 2 : 1), path]);

    private bool CreatesTable(FileLayout layout) => copy.NewerOption(NewerSyntax.AutoCreateTable)?.ToUpperInvariant() switch
    {
        null or "OFF" => false,
        not "ON" => throw copy.Error("AUTO_CREATE_TABLE is 'ON' or 'OFF'."),
        _ when layout.Type != FileType.Parquet => throw copy.Error("AUTO_CREATE_TABLE needs FILE_TYPE = 'PARQUET'."),
        _ when copy.Options.Any(option => option.Value is ListTypeCopyOption) =>
            throw copy.Error("AUTO_CREATE_TABLE takes the columns of the files, and no column list."),
        _ => true,
    };

    /// <summary>One commit makes the table and fills it, so a failure leaves none.</summary>
    private void CreateFrom(List<LakeFile> files, TableName name, string source)
    {
        var stored = StatedFiles.Open(files, new StatedFormat(StatedKind.Parquet), null).Schema;
        var declared = TableStatements.Distinct(
            copy, [.. stored.Select(column => new CatalogColumn(column.Name, $"{SqlType.Of(column.Type)}"))]);
        var write = new TableStatements(context).Creating(copy.Into, "COPY INTO", declared);
        write.Load = write.Load with { Source = source, OnBadRows = BadRowPolicy.Fail };
        var rows = new FileRows(
            files, new FileLayout(FileType.Parquet), [.. declared.Select((column, i) => new FileColumn(TableColumn.Of(column), i + 1))],
            rejectsRows: false);
        var count = write.From(_ => rows.Rows).RowsLoaded;
        Script.Say($"{ScriptRun.Rows(count)} copied into the new table {name}.", count, write.RunId);
    }

    private string? Option(CopyOptionKind kind) =>
        (copy.Options.FirstOrDefault(option => option.Kind == kind)?.Value as SingleValueTypeCopyOption)?.SingleValue.Value;

    private int Count(CopyOptionKind kind, int least) => Option(kind) is not { } text ? least
        : int.TryParse(text, out var number) && number >= least
            ? number : throw copy.Error($"{kind} must be a whole number from {least} up.");

    /// <summary>COMPRESSION needs no reading, since a file's content tells it, and connections take the place of CREDENTIAL.</summary>
    private FileLayout Layout()
    {
        if (Option(CopyOptionKind.File_Format) is { } format)
            return new ExternalObjects(context).Get<FileFormat>(format).Layout;
        var layout = new FileLayout((Option(CopyOptionKind.File_Type) ?? "CSV").ToUpperInvariant() switch
        {
            "CSV" => FileType.Csv,
            "PARQUET" => FileType.Parquet,
            var other => throw copy.Unsupported($"FILE_TYPE = '{other}'"),
        });
        return layout with
        {
            Delimiter = StatedFormat.Mark(Option(CopyOptionKind.FieldTerminator)) ?? layout.Delimiter,
            RowTerminator = StatedFormat.Mark(Option(CopyOptionKind.RowTerminator)) ?? layout.RowTerminator,
            Quote = StatedFormat.Mark(Option(CopyOptionKind.FieldQuote)) ?? layout.Quote,
            FirstRow = Count(CopyOptionKind.FirstRow, 1),
            Encoding = ExternalObjects.EncodingOf(Option(CopyOptionKind.Encoding)),
            DateFormat = Option(CopyOptionKind.DateFormat),
        };
    }

    private List<FileColumn> Columns(CatalogObject table)
    {
        var columns = new TableColumns(table);
        var entries = copy.Options.Select(option => option.Value).OfType<ListTypeCopyOption>().SelectMany(list => list.Options)
            .OfType<CopyColumnOption>().ToList();
        var takesIdentity = "ON".Is(Option(CopyOptionKind.Identity_Insert));
        var listed = entries.Count > 0
            ? columns.Named(entries.Select(entry => entry.ColumnName))
            : [.. columns.All.Where(column => takesIdentity || column.Declared.Identity is null)];
        return [.. columns.All.Select(column =>
        {
            var place = listed.IndexOf(column);
            var entry = entries.ElementAtOrDefault(place);
            int? field = place < 0 || (column.Declared.Identity is not null && !takesIdentity) ? null
                : entry?.FieldNumber is not { } written ? place + 1
                : int.TryParse(written.Value, out var number) && number > 0 ? number : throw written.Error("Fields are numbered from 1.");

            // An identity gets its number later, and must not count as a missing value until then.
            var fallback = field is null && column.Declared.Identity is not null
                ? Trees.One
                : entry?.DefaultValue ?? (field is null ? column.Default : null);
            return new FileColumn(column, field, fallback is null ? null : context.Translator.Scalar(fallback))
            {
                IsPicked = entry?.FieldNumber is not null,
            };
        })];
    }

    /// <summary>Slices take their numbers in no fixed order, as the distributions of a Synapse pool do.</summary>
    private StepDataset Numbering(TableWrite write, CatalogObject table, List<FileColumn> columns, Dataset rows)
    {
        var position = columns.FindIndex(IsNumbered);
        var column = columns[position].Column;
        var (step, next) = (column.Declared.Identity!.Step, new Insertion(context).NextIdentity(table, column, column.Declared.Identity));
        var (least, most) = column.Type.Kind switch
        {
            SqlKind.TinyInt => (byte.MinValue, byte.MaxValue),
            SqlKind.SmallInt => (short.MinValue, short.MaxValue),
            SqlKind.Int => (int.MinValue, int.MaxValue),
            _ => (long.MinValue, long.MaxValue),
        };
        write.Exclusively();
        return new StepDataset(rows, rows.Schema, _ => new BatchStep(batch =>
        {
            var (numbers, value) =
                ((FixedVector<long>)batch.Vectors[position], Interlocked.Add(ref next, step * batch.RowCount) - (step * batch.RowCount));
            numbers.Truncate(0);
            for (var row = 0; row < batch.RowCount; row++, value += step)
            {
                numbers.Append(value >= least && value <= most
                    ? value
                    : throw new LoadException($"The identity column {column.Name} has run out of values."));
            }

            return batch;
        }));
    }
}
