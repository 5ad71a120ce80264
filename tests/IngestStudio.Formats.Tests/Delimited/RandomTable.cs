using System.Text;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.Delimited;

/// <summary>A table, the dialect it is written in, and where each row lands, all from one seed.</summary>
internal sealed class RandomTable
{
    private static readonly string[] Pieces =
        ["a", "Zoë", "名", "😀", " ", ",", ";", "|", "\t", "\"", "'", "\\", "\n", "\r\n", "~", ".", "x y", "#", "0"];

    private readonly Random _random;
    private readonly string _delimiter;
    private readonly string _quote;
    private readonly string _escape;

    public RandomTable(int seed)
    {
        _random = new Random(seed);
        _delimiter = Pick(",", ",", ";", "\t", "|", "||", "~|~", "\u0001", "¦", ", ");
        Terminator = Pick("\n", "\n", "\r\n", "\r", "\u001E", "@@");
        (_quote, _escape) = (Pick("\"", "\"", "'"), Pick("", "", "\\"));
        Encoding = Pick<Encoding>(new UTF8Encoding(false), new UTF8Encoding(true), Encoding.Unicode, Encoding.BigEndianUnicode);
        Width = _random.Next(2, 7);
        Rows = [.. Enumerable.Range(1, _random.Next(1, 60))
            .Select(id => (string?[])[$"{id}", .. Enumerable.Range(1, Width - 1).Select(_ => Cell())])];
        Lines = [string.Join(_delimiter, Enumerable.Range(0, Width).Select(i => $"name{i}")),
            .. Rows.Select(row => string.Join(_delimiter, row.Select(Write)))];
    }

    public int Width { get; }

    public string Terminator { get; }

    public Encoding Encoding { get; }

    public List<string?[]> Rows { get; }

    /// <summary>The header and each row as written.</summary>
    public List<string> Lines { get; }

    public ReadOptions Options => new()
    {
        Delimiter = _delimiter,
        RowTerminator = Terminator,
        Quote = _quote,
        Escape = _escape,
        HasHeader = true,
        SkipRows = 0,
        Schema = string.Join(',', Enumerable.Range(1, Width - 1).Select(i => $"name{i} text")),
    };

    public byte[] ToBytes() =>
        [.. Encoding.GetPreamble(), .. Encoding.GetBytes(string.Join(Terminator, Lines) + Pick(Terminator, Terminator, ""))];

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string? Cell() => _random.Next(8) == 0 ? null : string.Concat(Enumerable.Range(0, _random.Next(5)).Select(_ => Pick(Pieces)));

    private string Write(string? cell)
    {
        if (cell is null
            || (cell.Length > 0 && !cell.Any(c => $"{_delimiter}{Terminator}{_quote}{_escape}\r\n".Contains(c)) && _random.Next(4) > 0))
        {
            return cell ?? "";
        }

        return _quote + (_escape == ""
            ? cell.Replace(_quote, _quote + _quote)
            : cell.Replace("\\", @"\\").Replace(_quote, "\\" + _quote)) + _quote;
    }
}
