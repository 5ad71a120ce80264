using System.Text;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Tests.Delimited;

public sealed class PropertyTests
{
    private static readonly string[] Notes =
        ["gift wrap", "\"fragile, this side up\"", "second try", "\"said \"\"no\"\"\"", "\"two\nlines\"", "", "left at door"];

    [Fact]
    public void Any_table_in_any_dialect_reads_back_equal_at_any_buffer_or_slice_boundary() => ForSeeds(600, (seed, lake) =>
    {
        var (written, random) = (new RandomTable(seed), new Random(seed));
        var dataset = FileDatasets.Open(lake.Write("t.csv", written.ToBytes()), written.Options);
        var whole = Table.Of(dataset);
        Assert.Equal(written.Rows, whole.Cells);
        foreach (var other in new[] { Table.Of(dataset, sliceBytes: random.Next(8, 300)), Table.InChunks(dataset, random.Next(1, 90)) })
        {
            Assert.Equal(written.Rows, other.Cells);
            Assert.Equal(whole.Lines, other.Lines);
        }
    });

    [Fact]
    public void A_damaged_row_never_changes_another_row() => ForSeeds(400, (seed, lake) =>
    {
        var random = new Random(seed);
        var lines = Enumerable.Range(100, 40).Select(
            id => $"{id},{Notes[random.Next(Notes.Length)]},{random.Next(1000)}.{random.Next(10, 99)},K-{random.Next(10, 99)}").ToList();
        var clean = Table.Of(lake.Write("clean/t.csv", "id,note,price,code\n" + string.Join('\n', lines) + "\n"), AllText);
        var victim = random.GetItems([.. Enumerable.Range(0, lines.Count).Where(i => !lines[i].Contains('\n'))], 1)[0];
        var at = random.Next(lines[victim].Length + 1);
        lines[victim] = random.Next(6) switch
        {
            0 => lines[victim].Insert(at, "\""),
            1 => lines[victim].Insert(at, ","),
            2 => lines[victim].Insert(at, ",\""),
            3 => lines[victim][..at],
            4 => lines[victim].Replace(',', ';'),
            _ => lines[victim].Remove(Math.Min(at, lines[victim].Length - 1), 1),
        };
        var file = lake.Write("damaged/t.csv", "id,note,price,code\n" + string.Join('\n', lines) + "\n");

        var others = clean.Rows.Where((_, i) => i != victim).ToList();
        foreach (var options in new[] { AllText, AllText with { Recipe = Recipe.Suggested } })
        {
            var damaged = Table.Of(file, options);
            Assert.Equal(others, damaged.Rows.Where(others.Contains));
            Assert.InRange(damaged.Cells.Count, others.Count, others.Count + 1);
            var sliced = Table.Of(file, options, sliceBytes: random.Next(20, 400));
            Assert.Equal(damaged.Rows, sliced.Rows);
            Assert.Equal(damaged.Findings.Select(Place), sliced.Findings.Select(Place));
        }
    });

    [Fact]
    public void Random_bytes_never_hang_or_crash_the_reader() => ForSeeds(800, (seed, lake) =>
    {
        var random = new Random(seed);
        byte[] alphabet = seed % 3 == 0
            ? [.. Enumerable.Range(0, 256).Select(i => (byte)i)]
            : [.. ",,,;\t|\"\"'\\\n\n\r #-.:/aZ0159\0\u001A"u8, 0xEF, 0xFF];
        var bytes = random.GetItems(random.GetItems(alphabet, random.Next(1, 30)), random.Next(600));
        try
        {
            var dataset = FileDatasets.Open(
                lake.Write("t.csv", bytes), new ReadOptions { Recipe = seed % 2 == 0 ? Recipe.Suggested : null });
            var (preview, table) = (Preview.Read(dataset), Table.Of(dataset, sliceBytes: 64));
            Assert.Equal(table.Cells.Count, preview.Batch.RowCount);
        }
        catch (StudioException refusal)
        {
            Assert.StartsWith("t.csv", refusal.Message);
        }
    });

    private static ReadOptions AllText => new() { Schema = "id text, note text, price text, code text" };

    private static (FindingKind, long, long, string?) Place(Finding finding) =>
        (finding.Kind, finding.Line, finding.ByteOffset, finding.RawText);

    /// <summary>The same seeds on every run; a failure names its seed.</summary>
    private static void ForSeeds(int count, Action<int, TempLake> check)
    {
        var failures = new StringBuilder();
        for (var seed = 0; seed < count && failures.Length < 3000; seed++)
        {
            using var lake = new TempLake();
            if (Record.Exception(() => check(seed, lake)) is { } error)
            {
                failures.AppendLine(
                    $"Seed {seed}: {error.Message} {error.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains("IngestStudio"))}");
            }
        }

        Assert.True(failures.Length == 0, failures.ToString());
    }
}
