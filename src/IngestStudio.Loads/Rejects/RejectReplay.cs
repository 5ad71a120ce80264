using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads.Targets;

namespace IngestStudio.Loads;

/// <param name="Index">The row's place in the quarantine file, from 0.</param>
/// <param name="Text">What stands in for its raw text.</param>
internal sealed record RowCorrection(int Index, string Text);

/// <summary>
/// Puts corrected rows of one run into its table, each at most once. They pass through the run's reader and steps, so the source's
/// files must still be there to say how they are read.
/// </summary>
/// <param name="definition">The definition that the run had.</param>
/// <param name="rejects">The address of its quarantine file.</param>
internal sealed class RejectReplay(LoadDefinition definition, ILakeResolver resolver, string rejects)
{
    private readonly LoadDefinition _definition = definition with
    {
        Mode = definition.Mode == WriteMode.Merge ? WriteMode.Merge : WriteMode.Append,
        MergeSchema = definition.MergeSchema && definition.Mode != WriteMode.Overwrite,
        OnBadRows = BadRowPolicy.Fail,
        Watermark = null,
    };

    /// <summary>The indexes of the rows that are in the table by now.</summary>
    public IReadOnlySet<int> Replayed(CancellationToken cancellation = default) => IndexesIn(Open(cancellation).Ledger);

    /// <summary>For each correction, why it would be rejected again, or null. Nothing is written.</summary>
    public IReadOnlyList<string?> Check(IReadOnlyList<RowCorrection> corrections, CancellationToken cancellation = default)
    {
        var (target, ledger) = Open(cancellation);
        var faults = IndexesIn(ledger).ToDictionary(index => index + 1L, _ => "This row has been replayed already.");
        var fit = Fit(corrections, target, new RunInfo(Guid.Empty, null), cancellation);
        using var unused = fit.Write;
        DatasetScan.InOrder(fit.Rows, new ReadContext(Note, cancellation), new ScanMeter(), _ => { });
        return [.. corrections.Select(correction => faults.GetValueOrDefault(correction.Index + 1L))];

        void Note(Finding finding)
        {
            if (finding.Effect == FindingEffect.Rejected)
                faults.TryAdd(finding.Line, finding.Message);
        }
    }

    /// <summary>All of the rows in one commit, or none.</summary>
    /// <exception cref="StudioException">A row is still bad, or has been replayed before.</exception>
    public LoadResult Run(IReadOnlyList<RowCorrection> corrections, string? user = null, CancellationToken cancellation = default)
    {
        // The table is read before the check, so that a replay that lands in between makes this one conflict.
        var (target, ledger) = Open(cancellation);
        if (Check(corrections, cancellation).Zip(corrections).FirstOrDefault(pair => pair.First is not null) is ({ } fault, var row))
            throw new LoadException($"Rejected row {row.Index + 1}: {fault} Nothing was replayed.");
        var run = new RunInfo(Guid.CreateVersion7(), user)
        {
            Pages = [_ => ledger.Add(corrections.ToDictionary(correction => Prefix + correction.Index, _ => ""))],
        };
        var fit = Fit(corrections, target, run, cancellation);
        using var write = fit.Write;
        return new LoadAttempt(_definition, target, fit, run, _ => { }).Run(new ScanOptions { Cancellation = cancellation });
    }

    private string Prefix => $"{rejects.Split('/')[^1]}#";

    private HashSet<int> IndexesIn(Ledger ledger) => [.. ledger.Entries().Select(entry => entry.Key)
        .Where(key => key.StartsWith(Prefix, StringComparison.Ordinal))
        .Select(key => int.Parse(key[Prefix.Length..], System.Globalization.CultureInfo.InvariantCulture))];

    private (DeltaTarget Target, Ledger Ledger) Open(CancellationToken cancellation)
    {
        if (DatabaseAddress.Is(definition.Source) || DatabaseAddress.Is(definition.Target))
            throw new LoadException("Rows can be replayed only from files into a Delta table. Correct them in the source and load again.");
        if (definition.Stream?.EventTime is not null)
            throw new LoadException("Rows cannot be replayed into a stream with event time. Send the corrected events to its source.");
        var target = DeltaTarget.Open(definition.Target, resolver.Resolve(definition.Target), null, cancellation);
        return target.Basis is null
            ? throw new LoadException($"{target.Name}: the table is gone.")
            : (target, new Ledger(target, "replays"));
    }

    private TableFit Fit(IReadOnlyList<RowCorrection> corrections, DeltaTarget target, RunInfo run, CancellationToken cancellation)
    {
        var file = resolver.Resolve(rejects);
        var texts = corrections.DistinctBy(correction => correction.Index)
            .ToDictionary(correction => correction.Index, correction => correction.Text);
        var rows = Quarantine.Read(file).Index().Where(row => texts.ContainsKey(row.Index)).Take(texts.Count)
            .Select(row => row.Item with { RawText = texts[row.Index], Line = row.Index + 1 }).ToList();
        if (rows.Count != corrections.Count || rows.Count == 0)
            throw new LoadException($"{file}: name each row to replay once, by its place in this file.");

        var source = _definition.IsStream
            ? LoadSource.OfRejects(rows, _definition, resolver, target, cancellation)
            : LoadSource.Open(_definition, resolver, target, null, cancellation);
        var unread = rows.FindAll(row => row.Stage is null);
        Dataset corrected = _definition.ReadsTopic
            ? new CorrectedValues(source.Dataset, unread, file.GetFile())
            : new CorrectedText(source.Dataset, unread);
        return TableFit.Of(corrected, target, source.Definition, run, (stage, input) =>
            rows.FindAll(row => row.Stage == stage) is [_, ..] own ? new CorrectedValues(input, own, file.GetFile()) : input);
    }
}
