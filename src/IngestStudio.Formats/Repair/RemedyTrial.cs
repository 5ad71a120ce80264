using System.Text;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Delimited.Scanning;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Repair;

/// <summary>Tries an offer out on examples, without reading the file again, to show its effect before it is taken.</summary>
internal sealed class RemedyTrial(DelimitedFile file)
{
    private const int ExamplesShown = 5;

    private readonly DelimitedPlan _plan = file.TextPlan;

    public RemedyOffer OnRows(RemedyOffer offer, FindingGroup group, CancellationToken cancellation)
    {
        var plan = _plan with { Recipe = Recipe.Empty.With(offer.Step!) };
        var (doctor, edits) = (new RowDoctor(plan), RowEdits.For(plan));
        var examples = new List<RemedyExample>();
        foreach (var finding in group.Examples.Where(finding => (offer.Step!.Row ?? finding.RawText) == finding.RawText))
        {
            cancellation.ThrowIfCancellationRequested();
            var fault = FaultOf(finding);
            var rows = offer.Step! switch
            {
                { Remedy: Remedy.Quarantine, Column: var column } => column is null || column == finding.Column ? [] : null,
                { Remedy: Remedy.ReplaceValue, Column: var column } =>
                    file.Schema.IndexOf(finding.Column ?? "") is >= 0 and var index && plan.Names[index] == column
                    && edits?.ReplaceValues([.. finding.Fields!.Select(text => new Field(text))
                        .Concat(fault.Record.Fields.Skip(finding.Fields!.Count))], fault.Raw) is var (row, _) ? [row] : null,
                var step => doctor.Apply(step, fault),
            };
            if (rows is not null)
            {
                examples.Add(new RemedyExample(
                    finding.Line, finding.RawText!, [.. rows.Take(ExamplesShown).Select(row => row.Select(cell => cell.Text).ToArray())]));
            }
        }

        var isEstimate = group.Count > group.Examples.Count && offer.Step!.Row is null;
        var count = isEstimate ? (long)Math.Round((double)examples.Count / group.Examples.Count * group.Count) : examples.Count;
        return offer with { Rows = count, IsEstimate = isEstimate, Examples = [.. examples.Take(ExamplesShown)] };
    }

    /// <summary>For a re-split: the start of the line, and the first rows it gives.</summary>
    public RemedyOffer OnWholeFile(RemedyOffer offer, Finding finding, CancellationToken cancellation)
    {
        if (offer.Step!.Width is null)
            return offer;
        var resplit = FileDatasets.Open(_plan.Content.File, offer.Options, cancellation);
        var preview = Preview.Read(resplit, int.MaxValue / 2, cancellation);
        var rows = Enumerable.Range(0, Math.Min(ExamplesShown, preview.Batch.RowCount))
            .Select(row => Enumerable.Range(0, resplit.Schema.Count).Select(column => preview.Batch.GetText(row, column) ?? "").ToArray());
        return offer with
        {
            Rows = preview.IsComplete ? preview.Rows.Count : (long)((double)preview.Rows.Count * resplit.Bytes / Preview.TextBytes),
            IsEstimate = !preview.IsComplete,
            Examples = [new RemedyExample(finding.Line, finding.RawText ?? "", [.. rows])],
        };
    }

    /// <summary>For a conversion: cells of the column before and after.</summary>
    public RemedyOffer OnColumn(RemedyOffer offer, CancellationToken cancellation)
    {
        var column = _plan.Names.ToList().IndexOf(offer.Step!.Column!);
        var before = Preview.Read(file, cancellation: cancellation);
        var after = Preview.Read(FileDatasets.Open(_plan.Content.File, offer.Options, cancellation), cancellation: cancellation);
        var changed = before.Rows.Zip(after.Rows).Where(pair => pair.First.Row >= 0 && pair.Second.Row >= 0)
            .Select(pair =>
                (pair.First.Line, Old: before.Batch.GetText(pair.First.Row, column), New: after.Batch.GetText(pair.Second.Row, column)))
            .Where(cell => cell.Old != cell.New).ToList();
        return offer with
        {
            Rows = before.IsComplete ? changed.Count : null,
            Examples = [.. changed.Take(ExamplesShown).Select(cell => new RemedyExample(cell.Line, cell.Old ?? "", [[cell.New ?? ""]]))],
        };
    }

    /// <summary>The column that the surplus fields of a row most likely belong to.</summary>
    public string? LikeliestMergeColumn(Finding finding)
    {
        if (finding.Kind != FindingKind.TooManyFields || _plan.Names.Count > 1000)
            return null;
        var (doctor, fault, score) = (new RowDoctor(_plan), FaultOf(finding), _plan.Shapes.Value.RowScorer());
        return _plan.Names.Reverse().MaxBy(name => doctor.Apply(new RepairStep(Remedy.MergeSurplus) { Column = name }, fault) is [var row]
            ? score(row)
            : double.NegativeInfinity);
    }

    private Fault FaultOf(Finding finding)
    {
        var lines = new RecordScanner(_plan.Dialect, _plan.Layout.Width).Parse(Encoding.UTF8.GetBytes(finding.RawText ?? "")).ToList();
        return new Fault(finding.Kind, finding.Message, lines.Count > 0 ? lines : [new TextRecord("", [new Field("")], default, "")]);
    }
}
