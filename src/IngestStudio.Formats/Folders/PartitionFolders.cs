using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Folders;

/// <summary>The columns that <c>key=value</c> folders stand for.</summary>
/// <param name="Values">One row per file.</param>
/// <param name="Texts">For each column, each file's value as its folder spells it.</param>
/// <param name="Declared">The types that were asked for so far.</param>
internal sealed record PartitionFolders(ColumnBatch Values, IReadOnlyList<List<byte[]>> Texts, Schema Declared)
{
    public const string HiveNull = "__HIVE_DEFAULT_PARTITION__";

    public static PartitionFolders Of(IEnumerable<LakePath> relativePaths)
    {
        var files = relativePaths.Select(path => path.Parent.Segments.Select(name => name.Split('=', 2))
            .Where(parts => parts is [{ Length: > 0 }, _])
            .GroupBy(parts => Uri.UnescapeDataString(parts[0]), StringComparer.OrdinalIgnoreCase)
            .ToDictionary(key => key.Key, key => key.Last()[1] == HiveNull
                ? []
                : Encoding.UTF8.GetBytes(Uri.UnescapeDataString(key.Last()[1])), StringComparer.OrdinalIgnoreCase))
            .ToList();
        var (columns, vectors, texts) = (new List<Column>(), new List<ColumnVector>(), new List<List<byte[]>>());
        foreach (var key in files.SelectMany(file => file.Keys).Distinct(StringComparer.OrdinalIgnoreCase))
        {
            var (values, profile) = (files.ConvertAll(file => file.GetValueOrDefault(key, [])), new ValueProfile());
            values.ForEach(value => profile.Observe(value));
            var reading = TypeInference.Infer(profile) with { Doubt = Doubt.None };
            vectors.Add(Parse(values, reading) ?? throw new InvalidOperationException($"The values of {key} do not fit their own type."));
            columns.Add(new Column(key, reading.Type));
            texts.Add(values);
        }

        return new PartitionFolders(new ColumnBatch(new Schema(columns), [.. vectors], files.Count), texts, Schema.Empty);
    }

    /// <summary>With these types where all values fit them, so that <c>month=09</c> and <c>month=10</c> load alike on their own.</summary>
    public PartitionFolders As(Schema types)
    {
        var declared = new Schema(Declared.Concat(types).DistinctBy(column => column.Name, StringComparer.OrdinalIgnoreCase));
        var vectors = Values.Vectors.Select((own, i) =>
            declared.IndexOf(Values.Schema[i].Name) is >= 0 and var match && declared[match].Type is { IsNested: false } type
            && type != own.Type
                ? Parse(Texts[i], new ColumnReading(type) { IsDeclared = true, AllowsLeadingZeros = true }) ?? own
                : own).ToArray();
        var schema = new Schema(Values.Schema.Zip(vectors, (column, vector) => column with { Type = vector.Type }));
        return new PartitionFolders(new ColumnBatch(schema, vectors, Values.RowCount), Texts, declared);
    }

    /// <summary>A vector that holds the value of one column for one file.</summary>
    public ColumnVector ValueOf(int file, int column)
    {
        var value = ColumnVector.Create(Values.Schema[column].Type);
        value.AppendFrom(Values.Vectors[column], file);
        return value;
    }

    private static ColumnVector? Parse(List<byte[]> values, ColumnReading reading)
    {
        var vector = ColumnVector.Create(reading.Type);
        var parser = new CellParser(reading, vector);
        return values.TrueForAll(value => parser.TryAppend(value, isQuoted: false)) ? vector : null;
    }
}
