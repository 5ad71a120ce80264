using System.Globalization;
using System.Text;
using ExcelDataReader;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Excel;

/// <summary>
/// One sheet of a workbook, written out as delimited text, so that titles, headers, footers and types are found as in any export.
/// </summary>
internal sealed class SheetContent : FileContent
{
    private const string RowEnd = "\u001E";

    private readonly int _index;
    private readonly int _firstColumn;

    static SheetContent() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private SheetContent(LakeFile file, Setting<string> sheet, int index, int firstColumn)
        : base(file) => (Sheet, _index, _firstColumn) = (sheet, index, firstColumn);

    public Setting<string> Sheet { get; }

    public IReadOnlyList<Finding> Findings { get; private init; } = [];

    public override bool IsSeekable => false;

    /// <summary>Fixes the dialect. The row terminator is not a line end, so that lines count the sheet's rows.</summary>
    public static ReadOptions Dialect(ReadOptions options) => options with
    {
        Delimiter = ",",
        RowTerminator = RowEnd,
        Quote = "\"",
        Escape = "",
        Encoding = "utf-8",
    };

    /// <param name="wanted">Null for the first visible sheet that has a table, or else any cells.</param>
    public static SheetContent Open(LakeFile file, string? wanted, CancellationToken cancellation) => Guard(file, () =>
    {
        using var workbook = OpenWorkbook(file);
        var (names, index, firstColumn, hasTable) = (new List<string>(), -1, 0, false);
        do
        {
            names.Add(workbook.Name);
            if (hasTable || !(wanted is null
                ? workbook.VisibleState is null or "visible"
                : workbook.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase)))
            {
                continue;
            }

            (var column, hasTable) = Survey(workbook, cancellation);
            if (hasTable || (index < 0 && (column is not null || wanted is not null)))
                (index, firstColumn) = (names.Count - 1, column ?? 0);
        }
        while (workbook.NextResult());
        if (index < 0 && wanted is not null)
            throw ReadException.Unreadable(file, $"It has no sheet {CellText.Quote(wanted)}. Its sheets are {string.Join(", ", names)}.");
        index = Math.Max(0, index);
        var sheet = new Setting<string>(names[index], wanted is not null) { RunnersUp = [.. names.Where((_, i) => i != index)] };
        return new SheetContent(file, sheet, index, firstColumn) { Findings = FailedCells.Find(file, sheet.Value, cancellation) };
    });

    public override Stream OpenAt(long offset) => Guard(File, () =>
    {
        var workbook = OpenWorkbook(File);
        for (var i = 0; i < _index; i++)
            workbook.NextResult();
        var stream = new SheetStream(File, workbook, _firstColumn);
        stream.Skip(offset);
        return stream;
    });

    public override long StoredPosition(Stream stream) => (long)(StoredBytes * ((SheetStream)stream).Share);

    private static IExcelDataReader OpenWorkbook(LakeFile file) =>
        ExcelReaderFactory.CreateReader(new BufferedStream(file.OpenRead(), 1 << 16));

    /// <summary>Finds the first column with a cell, since the empty margin is none, and whether the sheet holds more than notes.</summary>
    private static (int? FirstColumn, bool HasTable) Survey(IExcelDataReader sheet, CancellationToken cancellation)
    {
        var (first, rows) = (int.MaxValue, 0);
        while ((first > 0 || rows < 2) && sheet.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            var filled = Enumerable.Range(0, sheet.FieldCount).Where(column => !sheet.IsDBNull(column) && sheet.GetValue(column) is not "")
                .Take(2).ToList();
            (first, rows) = (filled.Append(first).Min(), rows + (filled.Count / 2));
        }

        return (first == int.MaxValue ? null : first, rows >= 2);
    }

    private static string TextOf(IExcelDataReader sheet, int column) => sheet.GetValue(column) switch
    {
        null => "",
        bool truth => truth ? "true" : "false",
        DateTime { Year: < 1900 } time => time.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        DateTime moment =>
            moment.ToString(moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        TimeSpan span => string.Create(
            CultureInfo.InvariantCulture, $"{(span < TimeSpan.Zero ? "-" : "")}{(long)span.Duration().TotalHours:00}:{span:mm\\:ss}"),

        // A format of zeros is how postcodes keep theirs. Otherwise a sheet knows 15 digits, and any more are noise from arithmetic.
        double number when double.IsInteger(number) && sheet.GetNumberFormatString(column) is ['0', '0', ..] zeros
            && zeros.All(c => c == '0') => number.ToString(zeros, CultureInfo.InvariantCulture),
        double number => Math.Abs(number) is >= 1e-9 and < 1e15
            ? ((decimal)number).ToString(CultureInfo.InvariantCulture)
            : number.ToString("R", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    private static T Guard<T>(LakeFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (StudioException or OperationCanceledException))
        {
            // The library reports damage with exceptions of any type.
            throw ReadException.Unreadable(file, error is ExcelDataReader.Exceptions.InvalidPasswordException
                ? "The workbook is protected by a password."
                : $"The workbook is cut off or damaged. {error.Message}", error);
        }
    }

    private sealed class SheetStream(LakeFile file, IExcelDataReader sheet, int firstColumn) : ForwardStream
    {
        private ReadOnlyMemory<byte> _pending;

        public double Share => Math.Min(1, (double)sheet.Depth / Math.Max(1, sheet.RowCount));

        public override int Read(Span<byte> buffer)
        {
            _pending = _pending.IsEmpty ? Guard(file, NextRow) : _pending;
            var count = Math.Min(buffer.Length, _pending.Length);
            _pending.Span[..count].CopyTo(buffer);
            _pending = _pending[count..];
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            sheet.Dispose();
            base.Dispose(disposing);
        }

        private static string Quoted(string text) =>
            text.AsSpan().ContainsAny(",\"\r\n" + RowEnd) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

        private byte[] NextRow() => !sheet.Read() ? []
            : Encoding.UTF8.GetBytes(string.Join(',', Enumerable.Range(0, sheet.FieldCount).Skip(firstColumn)
                .Select(column => Quoted(TextOf(sheet, column)))) + RowEnd);
    }
}
