using System.Globalization;
using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.ParquetFiles;

namespace IngestStudio.Delta;

/// <summary>The values of the partition columns as the log spells them, and the folder that their files go to.</summary>
/// <param name="Folder">Relative to the table; empty, or ending in a slash.</param>
internal sealed record Partition(IReadOnlyDictionary<string, string?> Values, string Folder)
{
    // Readers take values from the log, so a name can be cut to what file systems allow.
    private const int MaxNameBytes = 120;

    public static Partition None { get; } = new(new Dictionary<string, string?>(), "");

    public static Partition Of(Schema columns, ColumnVector[] vectors, int row)
    {
        var values = columns.Select((column, i) => (column.Name, Text: Format(column, vectors[i], row))).ToList();
        var folders = values.Select(value =>
            $"{Escape(value.Name)}={(value.Text is null ? PartitionFolders.HiveNull : Escape(value.Text))}/");
        return new Partition(values.ToDictionary(), string.Concat(folders));
    }

    private static string? Format(Column column, ColumnVector vector, int row) => ValueText.Format(vector, row) switch
    {
        // The protocol reads an empty partition value as null.
        null or "" => column.IsNullable
            ? null
            : throw new WriteException($"Partition column '{column.Name}' is NOT NULL, but a row has no value for it."),

        // Without the zone, Spark would read the value in its session's.
        var text when column.Type.Kind == TypeKind.Timestamp => $"{WithMicroseconds(text).Replace(' ', 'T')}Z",
        var text => text,
    };

    private static string WithMicroseconds(string timestamp) =>
        timestamp.IndexOf('.', StringComparison.Ordinal) is >= 0 and var point
            ? timestamp.PadRight(point + 7, '0')
            : timestamp + ".000000";

    private static string Escape(string text)
    {
        var (name, bytes) = (new StringBuilder(), 0);
        foreach (var rune in text.EnumerateRunes())
        {
            var isPlain = !rune.IsAscii || Rune.IsLetterOrDigit(rune) || rune.Value is '-' or '_' or '.';
            if ((bytes += isPlain ? rune.Utf8SequenceLength : 3) > MaxNameBytes)
                break;
            name.Append(isPlain ? rune.ToString() : "%" + rune.Value.ToString("X2", CultureInfo.InvariantCulture));
        }

        // Azure and Windows drop a dot at the end of a name.
        return name[^1] == '.' ? $"{name.ToString(0, name.Length - 1)}%2E" : name.ToString();
    }
}
