using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Diagnosis;

internal enum OddityKind
{
    Unreadable,
    Empty,
    Format,
    Dialect,
    Header,
    Columns,
    Types,
    MalformedRows,
}

/// <summary>One way in which a file differs from the others, as a sentence.</summary>
internal sealed record Oddity(OddityKind Kind, string Message);

/// <param name="Dataset">Null if the file could not be opened.</param>
internal sealed record FileHealth(LakeFile File, Dataset? Dataset, long Rows, long RowsRejected, IReadOnlyList<Oddity> Oddities);

/// <summary>All files of a folder, each compared with what most of them are like. The odd ones come first.</summary>
/// <param name="Typical">A file like most of them, if any could be read.</param>
internal sealed record FolderHealth(IReadOnlyList<FileHealth> Files, Dataset? Typical)
{
    /// <summary>
    /// Reads every row of every file. Progress counts towards the size of all files, which <paramref name="onListed"/> is told.
    /// </summary>
    internal static FolderHealth Check(LakeLocation folder, ReadOptions options, ScanOptions scan, Action<long>? onListed = null)
    {
        var files = DataFiles.Find(folder, scan.Cancellation).IncludingEmpty.ToList();
        onListed?.Invoke(files.Sum(file => file.Length));
        var context = FileDatasets.Context(options, scan.Cancellation) with { SampleBytes = 64 << 10 };
        var read = InParallel.Map(files, file => Read(file, context, scan), scan.Cancellation);

        var sound = read.Where(file => file is { Dataset: not null, Rows: > 0 }).Select(file => file.Dataset!).ToList();
        var usualFormat = Commonest(sound, file => file.Format);
        var alike = sound.Where(file => file.Format == usualFormat?.Format).ToList();
        var typical = Commonest(
            alike, file => (string.Join('\n', file.Schema.Select(column => $"{column.Name} {Family(column)}")), DialectOf(file)));
        var compared = read.Select(file => file is { Dataset: { } own, Rows: > 0 } && typical is not null
            ? file with { Oddities = [.. Compare(own, typical), .. file.Oddities] }
            : file);
        return new FolderHealth(
            [.. compared.OrderBy(file => file.Oddities.Select(oddity => (int)oddity.Kind).DefaultIfEmpty(int.MaxValue).Min())], typical);
    }

    private static long FirstRejectedLine(FileReport report) =>
        report.Groups.Where(group => group.Effect == FindingEffect.Rejected).Min(group => group.Examples[0].Line);

    private static FileHealth Read(LakeFile file, OpenContext context, ScanOptions scan)
    {
        var health = new FileHealth(file, null, 0, 0, []);
        try
        {
            var dataset = FileFormats.Open(file, context);
            var report = dataset.RowCount is { } known
                ? new FileReport(dataset, known, [])
                : FileReport.Scan(dataset, scan with { Meter = new ScanMeter() });
            Oddity[] oddities = report switch
            {
                { Fatal: { } fatal } => [new(OddityKind.Unreadable, fatal.Message)],
                { RowsRejected: > 0 and var count } => [new(OddityKind.MalformedRows,
                    $"{count:N0} malformed {(count == 1 ? "row" : "rows")}, the first on line {FirstRejectedLine(report):N0}.")],
                { Rows: 0 } => [new(OddityKind.Empty, file.Length == 0 ? "The file is empty." : "The file has no rows.")],
                _ => [],
            };
            health = new FileHealth(file, report.Dataset, report.Rows, report.RowsRejected, oddities);
        }
        catch (StudioException error)
        {
            health = health with { Oddities = [new(OddityKind.Unreadable, (error as ReadException)?.Finding.Message ?? error.Message)] };
        }

        scan.Meter.Add(file.Length, health.Rows, health.RowsRejected);
        return health;
    }

    private static IEnumerable<Oddity> Compare(Dataset file, Dataset typical)
    {
        if (file.Format != typical.Format)
            yield return new(OddityKind.Format, $"It is {file.Format}, not {typical.Format}.");
        if (file.Settings is { } own && typical.Settings is { } usual)
        {
            foreach (var (name, ours, theirs) in DialectMarks(own).Zip(DialectMarks(usual), (a, b) => (a.Name, a.Value, b.Value))
                .Where(mark => mark.Item2 != mark.Item3))
            {
                yield return new(OddityKind.Dialect, $"Its {name} is {Show(ours)}, not {Show(theirs)}.");
            }

            if (own.HasHeader.Value != usual.HasHeader.Value)
            {
                yield return new(OddityKind.Header, own.HasHeader.Value
                    ? "It has a header, unlike the others."
                    : "It has no header, unlike the others.");
                if (file.Schema.Count != typical.Schema.Count)
                    yield return new(OddityKind.Columns, $"It has {file.Schema.Count} columns, not {typical.Schema.Count}.");
                yield break;
            }
        }

        var matches = TypeUnion.Match(file.Schema, typical.Schema);
        var names = SchemaDifference.Names(file.Schema, typical.Schema);
        if (names.Count > 0 || !matches.SequenceEqual(matches.Order()))
        {
            yield return new(OddityKind.Columns, names.Count > 0
                ? $"It {string.Join(" and ", names)}."
                : "Its columns are in another order.");
        }

        var retyped = Enumerable.Range(0, matches.Length)
            .Where(i => matches[i] >= 0 && Family(file.Schema[matches[i]]) != Family(typical.Schema[i]) && IsSettled(file, matches[i])
                && IsSettled(typical, i));
        foreach (var i in retyped.Take(5))
        {
            yield return new(OddityKind.Types,
                $"Column {CellText.Quote(typical.Schema[i].Name)} is {file.Schema[matches[i]].Type}, not {typical.Schema[i].Type}.");
        }

        static string Show(string mark) => mark.Length == 0 ? "none" : $"'{Marks.Spell(mark)}'";
    }

    /// <summary>A column without values, or whose dates its neighbours will settle, has no type to compare.</summary>
    private static bool IsSettled(Dataset file, int column) =>
        file is not DelimitedFile text || text.ColumnReadings[column].Doubt == Doubt.None;

    /// <summary>Numbers that differ only in their digits are alike.</summary>
    private static string Family(Columns.Column column) => column.Type.IsNumeric ? "number" : column.Type.ToString();

    private static (string Name, string Value)[] DialectMarks(TextSettings settings) =>
        [("delimiter", settings.Delimiter.Value), ("quote", settings.Quote.Value), ("row terminator", settings.RowTerminator.Value),
            ("encoding", settings.Encoding.Value)];

    private static string DialectOf(Dataset file) => file.Settings is { } settings ? string.Join('\n', DialectMarks(settings)) : "";

    private static Dataset? Commonest<T>(List<Dataset> files, Func<Dataset, T> key) =>
        files.GroupBy(key).MaxBy(group => group.Count())?.First();
}
