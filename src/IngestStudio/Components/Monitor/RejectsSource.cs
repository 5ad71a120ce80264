using IngestStudio.Components.Grid;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Components.Monitor;

/// <summary>A row in its quarantine file.</summary>
/// <param name="Address">That of the quarantine file.</param>
public sealed record QuarantinedRow(string Address, int Index, RejectedRow Row);

/// <summary>The first rows of some quarantine files, for the grid.</summary>
internal sealed class RejectsSource : IGridSource
{
    private const int MaxRows = 10_000;
    private const int MaxCharacters = 8 << 20;

    private readonly List<QuarantinedRow> _rows = [];

    /// <summary>Of rows that are in no file.</summary>
    public RejectsSource(IEnumerable<RejectedRow> rows)
        : this(Placed("", rows))
    {
    }

    public RejectsSource(IReadOnlyList<string> addresses, ILakeResolver resolver)
        : this(addresses.SelectMany(address => Placed(address, Quarantine.Read(resolver.Resolve(address))))) => Addresses = addresses;

    private RejectsSource(IEnumerable<QuarantinedRow> rows)
    {
        var characters = 0L;
        foreach (var row in rows.Take(MaxRows).TakeWhile(_ => characters < MaxCharacters))
        {
            _rows.Add(row);
            characters += row.Row.RawText.Length;
        }

        Files = [.. _rows.CountBy(row => row.Row.File)];
    }

    /// <summary>Of all the quarantine files, read or not.</summary>
    public IReadOnlyList<string> Addresses { get; } = [];

    public IReadOnlyList<QuarantinedRow> Rows => _rows;

    /// <summary>The files that the rows came from, each with its number of rows.</summary>
    public IReadOnlyList<KeyValuePair<string, int>> Files { get; }

    public IReadOnlyList<GridColumn> Columns { get; } =
        [new("File"), new("Line") { IsNumeric = true }, new("Reason"), new("Raw text") { Width = 720, IsRaw = true }];

    public int RowCount => _rows.Count;

    public ValueTask<IReadOnlyList<GridRow>> ReadAsync(GridWindow window, CancellationToken cancellation) =>
        new([.. _rows.Skip(window.Row).Take(window.Rows)
            .Select(row => new GridRow([.. CellsOf(row.Row).Skip(window.Column).Take(window.Columns)]))]);

    private static IEnumerable<QuarantinedRow> Placed(string address, IEnumerable<RejectedRow> rows) =>
        rows.Select((row, index) => new QuarantinedRow(address, index, row));

    private static string?[] CellsOf(RejectedRow row) => [row.File, row.Line > 0 ? Display.Count(row.Line) : null, row.Reason, row.RawText];
}
