using System.Globalization;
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
        var errorFolder = Option(CopyOptionKind.ErrorFile) is { } folder
            ? Script.Session.Resolve(InContainerOf(addresses[0], folder))
            : null;
        var columns = Columns(table);
        using var rows = new FileRows(files, layout, columns, rejectsRows: tolerated > 0);
        var numbered = columns.Exists(IsNumbered) ? Numbering(write, table, columns, rows.Rows) : rows.Rows;
        var result = write.From(_ => numbered);
        if (result.Rejects is { } rejects)
        {
            var first = result.BadRowExamples[0];
            Script.Warn($"{ScriptRun.Rows(result.RowsRejected)} rejected, and kept in {rejects}. The first: {Describe(first)}", first.File);
            if (errorFolder is not null)
                WriteErrorFiles(Script.Session.Resolve(rejects), errorFolder);
        }

        Script.Say($"{ScriptRun.Rows(result.RowsLoaded)} copied into {table.Name}.", result.RowsLoaded, write.RunId);
    }

    private static bool IsNumbered(FileColumn column) => column is { Field: null, Column.Declared.Identity: not null };

    private static string Describe(RejectedRow row) =>
        row.Line > 0 ? $"{row.File}, line {row.Line}: {row.Reason}" : $"{row.File}: {row.Reason}";

    /// <summary>A path that is no URL starts at the container of the files.</summary>
    private static string InContainerOf(string source, string path) => path.Contains("://", StringComparison.Ordinal) ? path : string.Join(
        '/', [.. source.Split('/')
            .Take(!source.Contains("://", StringComparison.Ordinal) ? 1 : source.Split('/')[2].Contains('@') ? 3 : 4), path]);

    private static void WriteErrorFiles(LakeLocation rejects, LakeLocation folder)
    {
        var stem = string.Create(
            CultureInfo.InvariantCulture, $"_rejectedrows/{DateTime.UtcNow:yyyyMMdd-HHmmss}/{rejects.Path.Name.Split('.')[0]}");
        Write("Row", row => row.RawText);
        Write("Error", Describe);

        void Write(string kind, Func<RejectedRow, string> line)
        {
            using var file = folder.Store.Create(folder.Combine($"{stem}.{kind}.Txt").Path);
            using (var text = new StreamWriter(file.Content, leaveOpen: true))
            {
                foreach (var row in Quarantine.Read(rejects))
                    text.Write($"{line(row)}\n");
            }

            file.Replace();
        }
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
            Delimiter = Marks.Parse(Option(CopyOptionKind.FieldTerminator)) ?? layout.Delimiter,
            RowTerminator = Marks.Parse(Option(CopyOptionKind.RowTerminator)) ?? layout.RowTerminator,
            Quote = Marks.Parse(Option(CopyOptionKind.FieldQuote)) ?? layout.Quote,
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
            return new FileColumn(column, field, fallback is null ? null : context.Translator.Scalar(fallback));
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
