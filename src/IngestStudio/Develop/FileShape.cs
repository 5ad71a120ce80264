using System.Globalization;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Query.TSql;

namespace IngestStudio.Develop;

/// <summary>Lake data in the terms of Synapse's statements, which detect nothing.</summary>
/// <param name="Format"><c>CSV</c>, <c>PARQUET</c> or <c>DELTA</c>.</param>
/// <param name="Text">Null unless it is CSV.</param>
/// <param name="Columns">Each with its T-SQL type. Null if one is nested.</param>
internal sealed record FileShape(string Format, TextSettings? Text, IReadOnlyList<(string Name, string Type)>? Columns)
{
    private const string AnyText = "nvarchar(max)";
    private const int FilesCompared = 20;

    private static readonly string[] IsoTimes = ["yyyy-MM-dd HH:mm:ss.FFFFFF", "yyyy-MM-ddTHH:mm:ss.FFFFFF"];

    /// <summary>Null for what only the studio's own reader can read: other formats, repaired files, folders of unlike files.</summary>
    public static FileShape? Of(Dataset dataset, CancellationToken cancellation)
    {
        try
        {
            return Describe(dataset, cancellation);
        }
        catch (ReadException)
        {
            // The script then fails with this error, which leads to the doctor, and runs once a repair is saved.
            return null;
        }
    }

    private static FileShape? Describe(Dataset dataset, CancellationToken cancellation)
    {
        if (dataset is Formats.Flattening.Flatten || dataset.Sheet is not null || dataset.Compression is not (null or "gzip")
            || dataset.Format is not ("csv" or "parquet" or "delta") || dataset.Schema.Count == 0)
        {
            return null;
        }

        var parts = dataset.Format == "delta" ? [dataset] : dataset.Plan(long.MaxValue).Take(FilesCompared).Select(dataset.PartOf).ToList();
        var text = (parts.FirstOrDefault() ?? dataset).Settings;
        var names = dataset.Schema.Select(column => column.Name).ToList();
        if (dataset.Findings.Any(finding => finding.Kind == FindingKind.PassedOver)
            || parts.Exists(part => Marks(part.Settings) != Marks(text) || !part.Schema.Select(column => column.Name).SequenceEqual(names)))
        {
            return null;
        }

        if (dataset.Format != "csv")
        {
            var isFlat = !dataset.Schema.Any(column => column.Type.IsNested);
            return new(dataset.Format.ToUpperInvariant(), null, isFlat ? [.. dataset.Schema.Select(c => (c.Name, TypeOf(c.Type)))] : null);
        }

        // Synapse has no file without a delimiter, and its escape character does not escape quotes.
        if (text is null || text.Delimiter.Value is "" || (text.Escape.Value is not "" && text.Escape.Value != text.Quote.Value))
            return null;
        var asText = dataset.ReadAs(new Schema(names.Select(name => new Column(name, DataType.Text))), declared: false);
        var raw = Preview.Read(asText, cancellation: cancellation);
        return raw.Rows.Any(row => row.Finding is not null) || raw.Notes.Any(note => note.Line > text.SkipRows.Value + 1)
            ? null
            : new("CSV", text, [.. dataset.Schema.Select((column, i) => (column.Name, TypeInText(column.Type, raw.Batch, i)))]);
    }

    private static (string?, string?, string?, string?, bool?, int?) Marks(TextSettings? text) => (text?.Delimiter.Value, text?.Quote.Value,
        text?.RowTerminator.Value, text?.Encoding.Value, text?.HasHeader.Value, text?.SkipRows.Value);

    /// <summary>T-SQL reads fewer spellings than detection does, so a column of 1.234,50 or 31.12.2025 stays text.</summary>
    private static string TypeInText(DataType type, ColumnBatch raw, int column)
    {
        var cells = Enumerable.Range(0, raw.RowCount).Select(row => raw.GetText(row, column)).OfType<string>().Where(cell => cell != "");
        var invariant = CultureInfo.InvariantCulture;
        return type switch
        {
            { IsInteger: true } when cells.All(cell => long.TryParse(cell, NumberStyles.Integer, invariant, out _)) => "bigint",
            { Kind: TypeKind.Decimal } when cells.All(cell => IsNumber(cell) && cell.SkipWhile(c => c != '.').Count() <= type.Scale + 1
                && (type.Scale > 0 || !cell.Contains('.'))) => $"decimal({Math.Max(18, type.Precision)}, {type.Scale})",
            { Kind: TypeKind.Double } when cells.All(IsNumber) => "float",
            { Kind: TypeKind.Boolean } when cells.All(cell => bool.TryParse(cell, out _)) => "bit",
            { Kind: TypeKind.Date } when cells.All(cell => DateOnly.TryParseExact(cell, "yyyy-MM-dd", out _)) => "date",
            { IsTemporal: true } when cells.All(cell => DateTime.TryParseExact(cell, IsoTimes, invariant, default, out _)) => "datetime2",
            _ => AnyText,
        };

        bool IsNumber(string cell) => double.TryParse(cell, NumberStyles.Float, invariant, out var number) && double.IsFinite(number);
    }

    private static string TypeOf(DataType type) => type.Kind == TypeKind.Text ? AnyText : $"{SqlType.Of(type)}";
}
