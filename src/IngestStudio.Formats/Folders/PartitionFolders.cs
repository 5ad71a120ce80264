using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Folders;

/// <summary>The columns that <c>key=value</c> folders stand for.</summary>
/// <param name="Values">One row per file.</param>
internal sealed record PartitionFolders(ColumnBatch Values)
{
    private const string HiveNull = "__HIVE_DEFAULT_PARTITION__";

    public static PartitionFolders Of(IEnumerable<LakePath> relativePaths)
    {
        var files = relativePaths.Select(path => path.Parent.Segments.Select(name => name.Split('=', 2))
            .Where(parts => parts is [{ Length: > 0 }, _])
            .GroupBy(parts => Uri.UnescapeDataString(parts[0]), StringComparer.OrdinalIgnoreCase)
            .ToDictionary(key => key.Key, key => key.Last()[1] == HiveNull
                ? []
                : Encoding.UTF8.GetBytes(Uri.UnescapeDataString(key.Last()[1])), StringComparer.OrdinalIgnoreCase))
            .ToList();
        var (columns, vectors) = (new List<Column>(), new List<ColumnVector>());
        foreach (var key in files.SelectMany(file => file.Keys).Distinct(StringComparer.OrdinalIgnoreCase))
        {
            var (values, profile) = (files.ConvertAll(file => file.GetValueOrDefault(key, [])), new ValueProfile());
            values.ForEach(value => profile.Observe(value));
            var reading = TypeInference.Infer(profile) with { Doubt = Doubt.None };
            vectors.Add(ColumnVector.Create(reading.Type));
            columns.Add(new Column(key, reading.Type));
            var parser = new CellParser(reading, vectors[^1]);
            if (!values.TrueForAll(value => parser.TryAppend(value, isQuoted: false)))
                throw new InvalidOperationException($"The values of folder column {key} do not fit their own type.");
        }

        return new PartitionFolders(new ColumnBatch(new Schema(columns), [.. vectors], files.Count));
    }

    /// <summary>A vector that holds the value of one column for one file.</summary>
    public ColumnVector ValueOf(int file, int column)
    {
        var value = ColumnVector.Create(Values.Schema[column].Type);
        value.AppendFrom(Values.Vectors[column], file);
        return value;
    }
}
