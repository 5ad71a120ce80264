using CsvHelper;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Export;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Repair;

internal enum CopyFormat
{
    /// <summary>UTF-8 RFC 4180, with cell text unchanged.</summary>
    Csv,
    Parquet,
}

/// <param name="Rejects">Where the rows beyond repair are, if there are any.</param>
/// <param name="Backup">Where the original is, if it was replaced.</param>
internal sealed record RepairOutcome(
    long Rows, long RowsRepaired, long RowsRejected, long LinesSkipped, LakeLocation? Rejects, LakeLocation? Backup)
{
    public IReadOnlyList<Finding> Remarks { get; init; } = [];
}

/// <summary>Writes a file as its read options and recipe make it. The output appears whole or not at all.</summary>
internal sealed class RepairedCopy(LakeFile source, ReadOptions options, LakeLocation output)
{
    public CopyFormat Format { get; init; }

    /// <summary>Whether another file at the output may be overwritten. The source itself is always backed up first.</summary>
    public bool Overwrites { get; init; }

    public ScanOptions Scan { get; init; } = new();

    private bool ReplacesSource => output.ToString() == source.ToString();

    /// <exception cref="StudioException">Nothing was written.</exception>
    public RepairOutcome Write()
    {
        if (!ReplacesSource && output.Find() is { } existing && (existing.IsFolder || !Overwrites))
            throw AlreadyExists();
        var dataset = Flatten.Of(FileDatasets.Open(source, options, Scan.Cancellation), options);
        return DatasetScan.Settling(dataset, Scan, Write);
    }

    private RepairOutcome Write(Dataset dataset)
    {
        using var file = output.Store.Create(output.Path);
        using var rejects = new RejectsFile(output);
        var (repaired, skipped, remarks) = (0L, 0L, dataset.Findings.Where(finding => finding.Column is null).ToList());
        var context = new ReadContext(Report, Scan.Cancellation);

        // Types do not matter to a copy of the text, unless they are declared or converted.
        var keepsText = dataset is DelimitedFile own && !own.ColumnReadings.Any(reading => reading.IsDeclared)
            && !own.TextPlan.Recipe.Steps.Any(step => step.Remedy.ConvertsColumn());
        var hasHeader = dataset is not DelimitedFile { TextPlan.Layout.Names: null } headerless
            || headerless.ColumnReadings.Any(reading => reading.IsDeclared);
        var rows = Format == CopyFormat.Csv && keepsText
            ? WriteText((DelimitedFile)dataset, file.Content, context)
            : DatasetExport.Write(dataset, Format == CopyFormat.Csv
                ? ExportFormat.Csv
                : ExportFormat.Parquet, file.Content, context, Scan.Meter, hasHeader);

        var backup = ReplacesSource ? BackUp() : null;
        try
        {
            var rejected = rejects.Publish();
            if (ReplacesSource || Overwrites)
                file.Replace(ReplacesSource ? source.Entry.Version : null);
            else if (!file.TryPublish())
                throw AlreadyExists();
            return new RepairOutcome(rows, repaired, rejects.Count, skipped, rejected, backup) { Remarks = remarks };
        }
        catch (LakeException)
        {
            backup?.Store.Delete(backup.Path);
            rejects.Withdraw();
            throw;
        }

        void Report(Finding finding)
        {
            repaired += finding.Effect == FindingEffect.Repaired ? 1 : 0;
            skipped += finding.Effect == FindingEffect.Skipped ? finding.Rows : 0;
            if (finding.Effect == FindingEffect.Rejected)
                rejects.Add(finding);
            else if (finding.Kind == FindingKind.SecondTable && !remarks.Exists(other => other.Message == finding.Message))
                remarks.Add(finding);
        }
    }

    private long WriteText(DelimitedFile text, Stream stream, ReadContext context)
    {
        var (layout, count, done) = (text.TextPlan.Layout, 0L, 0L);
        using var rows = text.OpenRows(text.Plan(long.MaxValue).Single(), context, () => Scan.Cancellation.IsCancellationRequested);
        using var csv = CsvWriter.Create(stream, leaveOpen: true);
        if (layout.Names is { } names)
            csv.WriteRecord([.. names]);
        while (rows.Next() && !Scan.Cancellation.IsCancellationRequested)
        {
            for (var i = 0; i < layout.Width; i++)
            {
                // Quotes are what tells empty text from null, unless every field has them.
                if (rows.Cursor[i].IsEmpty && rows.Cursor.IsQuoted(i) && !layout.QuotesEverything)
                    csv.WriteField("", CsvQuoting.Always);
                else
                    csv.WriteField(rows.Cursor[i]);
            }

            csv.EndRecord();
            if (rows.Repair is { } repair)
                context.Report(repair);
            if (++count % 4096 == 0)
                Scan.Meter.Add(-done + (done = text.TextPlan.Content.StoredPosition(rows.Cursor.Window.Source)), 4096, 0);
        }

        Scan.Cancellation.ThrowIfCancellationRequested();
        return count;
    }

    /// <summary>The backup's name starts with an underscore, so that a load of the folder passes it over.</summary>
    private LakeLocation BackUp()
    {
        var backup = output.Parent.Combine($"_backup/{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}-{output.Path.Name}");
        using var copy = backup.Store.Create(backup.Path);
        using var original = source.OpenRead();
        original.CopyTo(copy.Content, 1 << 20);
        return copy.TryPublish() ? backup : throw new LakeException(LakeFault.AlreadyExists, $"{backup} already exists.");
    }

    private LakeException AlreadyExists() => new(LakeFault.AlreadyExists, $"{output} already exists.");
}
