using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;
using IngestStudio.Loads.Catalog;
using IngestStudio.Loads.Steps;
using IngestStudio.Query;
using IngestStudio.Query.TSql;

namespace IngestStudio.Loads.Scripts.TSql;

/// <param name="Field">Its place in the file, from 1; null if the file does not have it.</param>
/// <param name="Default">What stands for a missing value.</param>
internal sealed record FileColumn(TableColumn Column, int? Field, TypedSql? Default = null)
{
    /// <summary>Whether the statement gives the field's number, and so may leave other fields unread.</summary>
    public bool IsPicked { get; init; }
}

/// <summary>
/// The rows of files in a table's types, as COPY INTO and external tables read them. A row with a value that T-SQL cannot
/// convert is rejected with its file and line.
/// </summary>
internal sealed class FileRows
{
    private readonly IReadOnlyList<FileColumn> _columns;
    private readonly List<int> _sources = [];
    private readonly Dataset _files;
    private readonly Schema _schema;
    private readonly string _select;

    /// <param name="rejectsRows">False: the reader fails at the first malformed row, with the likely cause.</param>
    public FileRows(IReadOnlyList<LakeFile> files, FileLayout layout, IReadOnlyList<FileColumn> columns, bool rejectsRows)
    {
        var read = columns.Where(column => column.Field is not null).ToList();
        var isText = layout.Type == FileType.Csv;
        var isPositional = read.Index().All(column => column.Item.Field == column.Index + 1 && !column.Item.IsPicked);
        _files = StatedFiles.Open(files, Stated(layout) with { RejectsRows = rejectsRows }, !isText ? null
            : [.. read.Select(column => new StatedColumn(column.Column.Name, column.Column.Type, isPositional ? null : column.Field))]);
        if (!isText && (isPositional ? read.Count != _files.Schema.Count : read.Max(column => column.Field) > _files.Schema.Count))
        {
            throw new ReadException(new Finding(FindingKind.ColumnDrift, FindingEffect.Fatal, $"{files[0]}",
                $"The file has {_files.Schema.Count} columns, but {read.Max(column => column.Field)} are expected. Name the ones to fill "
                    + "in a column list."));
        }

        _sources.AddRange(columns.Select(column => column.Field is not { } field ? -1 : isText ? read.IndexOf(column) : field - 1));
        (_columns, _schema) = (columns, new Schema(columns.Select(column => column.Column.Stored)));
        _select = Select(TableSql.Of(BatchQuery.Input, _files.Schema), layout);
    }

    public Dataset Rows => new StepDataset(_files, _schema, scope =>
    {
        var query = new BatchQuery(_files.Schema, _select, scope.Context.Cancellation);
        var converted = new ColumnBatch(query.Schema);
        return new BatchStep(batch => Convert(batch, query, converted, scope), query);
    });

    public static StatedFormat Stated(FileLayout layout) => new(layout.Type == FileType.Csv ? StatedKind.Csv : StatedKind.Parquet)
    {
        FieldTerminator = layout.Delimiter,
        RowTerminator = layout.RowTerminator,
        Quote = layout.Quote,
        Encoding = layout.Encoding,
        FirstRow = layout.FirstRow,
    };

    /// <summary>The table's columns, and last the position of the first that fails.</summary>
    private string Select(TableSql file, FileLayout layout)
    {
        var (values, faults) = (new List<string>(), new List<string>());
        foreach (var (i, (column, _, fallback)) in _columns.Index())
        {
            var (source, missing) = ($"c{_sources[i]}", column.Assign(fallback ?? new TypedSql("NULL", SqlType.Null)));
            if (_sources[i] < 0)
            {
                values.Add($"{missing} AS v{i}");
            }
            else
            {
                var type = file.Columns[_sources[i]].Type;
                var given = type.IsText && column.Type.IsTemporal && layout.DateFormat is { } format
                    ? FileDates.Respell(source, format)
                    : source;
                var value = column.Store(Conversions.TryAssign(Conversions.FromStored(given, type), column.Type));
                values.Add($"{(fallback is null ? value : $"CASE WHEN {source} IS NULL THEN {missing} ELSE {value} END")} AS v{i}");
                faults.Add($"WHEN v{i} IS NULL AND {source} IS NOT NULL THEN {i}");
            }

            faults.Add($"WHEN v{i} IS NULL AND {!column.Stored.IsNullable} THEN {i}");
        }

        return $"SELECT {string.Join(", ", _columns.Select((_, i) => $"v{i}"))}, CASE {string.Join(' ', faults)} END "
            + $"FROM (SELECT *, {string.Join(", ", values)} FROM {file.From} AS given({Template.Columns(file.Columns.Count)}))";
    }

    private ColumnBatch Convert(ColumnBatch batch, BatchQuery query, ColumnBatch converted, StepScope scope)
    {
        converted.Truncate(0);
        try
        {
            foreach (var part in query.Run(batch))
                VectorCopy.Append(converted, part);
        }
        catch (QueryException error)
        {
            throw ReadException.Unreadable(scope.File, error.Reason, error);
        }

        var faults = (FixedVector<long>)converted.Vectors[^1];
        var rows = new ColumnBatch(_schema, converted.Vectors[..^1], converted.RowCount);
        return scope.Where(rows, row =>
        {
            if (faults.IsNull(row))
                return true;
            var (column, source) = (_columns[(int)faults[row]].Column, _sources[(int)faults[row]]);
            scope.Reject(batch, row, -1, column.Name, source >= 0 && batch.GetText(row, source) is { } text
                ? $"{CellText.Quote(text)} does not fit the column {column.Name}, which is {column.Type}."
                : $"The column {column.Name} does not allow NULL.");
            return false;
        });
    }
}
