using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Repair;

/// <summary>Lists the remedies for the findings of one delimited file, the likeliest first, each with what it would do.</summary>
/// <param name="dataset">The dataset that the findings came from.</param>
/// <param name="options">The options that it was opened with.</param>
internal sealed class Remedies(Dataset dataset, ReadOptions options)
{
    /// <summary>For all findings of a kind. A remedy that would mend none of them is left out.</summary>
    public IReadOnlyList<RemedyOffer> For(FindingGroup group, CancellationToken cancellation = default) =>
        Offers(group, isOneRow: false, cancellation);

    /// <summary>For one finding alone.</summary>
    public IReadOnlyList<RemedyOffer> For(Finding finding, CancellationToken cancellation = default) =>
        Offers(new FindingGroup(finding.Kind, finding.Effect, 1, [finding]), isOneRow: true, cancellation);

    /// <summary>An offer again, after the user has given its <see cref="RemedyOffer.Input"/>.</summary>
    public RemedyOffer Revise(RemedyOffer offer, RepairStep step, FindingGroup group, CancellationToken cancellation = default) =>
        Try(offer.Title, step, offer.Input, group, cancellation);

    /// <summary>The remedies worth trying on a malformed row, the likeliest first.</summary>
    private static Remedy[] ForRows(FindingKind kind) => kind switch
    {
        FindingKind.TooFewFields => [Remedy.SplitFusedFields, Remedy.QuoteAsText, Remedy.Pad],
        FindingKind.TooManyFields =>
            [Remedy.RemoveEmptyField, Remedy.SplitFusedFields, Remedy.QuoteAsText, Remedy.UseOtherDelimiter, Remedy.MergeSurplus],
        FindingKind.StrayQuote or FindingKind.UnclosedQuote => [Remedy.SplitFusedFields, Remedy.QuoteAsText],
        FindingKind.SplitRow => [Remedy.Rejoin],
        FindingKind.OtherDelimiter => [Remedy.UseOtherDelimiter],
        FindingKind.LostRowTerminators => [Remedy.Resplit],
        FindingKind.InvalidBytes => [Remedy.ReplaceInvalidBytes],
        _ => [],
    };

    private static IEnumerable<(string Title, RepairStep Step, RemedyInput Input)> RowSteps(Finding finding, string? likelyColumn) =>
        ForRows(finding.Kind).Select(remedy => (
            remedy.Title(),
            new RepairStep(remedy) { Column = remedy == Remedy.MergeSurplus ? likelyColumn : null },
            remedy is Remedy.Pad or Remedy.MergeSurplus ? RemedyInput.Column : RemedyInput.None));

    private List<RemedyOffer> Offers(FindingGroup group, bool isOneRow, CancellationToken cancellation)
    {
        if (dataset is not DelimitedFile file)
            return [];
        var first = group.Examples[0];
        var isRow = group.Effect == FindingEffect.Rejected || (group.Kind == FindingKind.WrongType && group.Effect == FindingEffect.Noted);
        if (!isRow)
            return [.. group.Examples.Take(50).SelectMany(finding => WholeFileOffers(file, finding, group, cancellation))];

        var steps = RowSteps(first, new RemedyTrial(file).LikeliestMergeColumn(first)).Concat(ValueSteps(group, isOneRow, file)).ToList();
        if (group.Count == 1)
        {
            steps.Add((Remedy.EditRow.Title(), new RepairStep(Remedy.EditRow) { Row = first.RawText, Value = first.RawText },
                RemedyInput.RawText));
        }

        if (group.Kind != FindingKind.WrongType || isOneRow || group.Effect == FindingEffect.Rejected)
            steps.Add((Remedy.Quarantine.Title(), new RepairStep(Remedy.Quarantine), RemedyInput.None));
        return [.. steps
            .Select(step => Try(step.Title, isOneRow
                ? step.Step with { Row = first.RawText }
                : step.Step with { Kind = group.Kind }, step.Input, group, cancellation))
            .Where(offer => offer.Rows > 0 || offer.Input == RemedyInput.RawText)];
    }

    private static IEnumerable<(string Title, RepairStep Step, RemedyInput Input)> ValueSteps(
        FindingGroup group, bool isOneRow, DelimitedFile file)
    {
        foreach (var findings in group.Examples.Where(finding => finding.Kind == FindingKind.WrongType)
            .GroupBy(finding => file.Schema.IndexOf(finding.Column ?? "")).Where(column => column.Key >= 0).Take(5))
        {
            var name = file.TextPlan.Names[findings.Key];
            var values = findings.Select(finding => finding.Fields!.ElementAtOrDefault(findings.Key)).OfType<string>()
                .CountBy(value => value).OrderByDescending(value => value.Value).ToList();
            foreach (var (value, _) in values.Take(3))
            {
                yield return ($"Replace {Typing.CellText.Quote(value)} in {name}",
                    new RepairStep(Remedy.ReplaceValue) { Column = name, Find = value, Value = "" }, RemedyInput.Value);
            }

            if (isOneRow || group.Effect == FindingEffect.Rejected)
                continue;
            if (values.Count > 1)
            {
                yield return ($"Replace all odd values in {name}", new RepairStep(Remedy.ReplaceValue) { Column = name, Value = "" },
                    RemedyInput.Value);
            }

            yield return ($"Quarantine the rows with an odd {name}", new RepairStep(Remedy.Quarantine) { Column = name }, RemedyInput.None);
        }
    }

    private IEnumerable<RemedyOffer> WholeFileOffers(
        DelimitedFile file, Finding finding, FindingGroup group, CancellationToken cancellation)
    {
        RemedyOffer ForColumn(string title, Remedy remedy) =>
            Try($"{finding.Column}: {title}", new RepairStep(remedy) { Column = finding.Column }, RemedyInput.None, group, cancellation);
        static RemedyOffer Reread(string title, ReadOptions changed) => new(title, null) { Options = changed };
        var linesAbove = (int)Math.Min(finding.Line - 1, ReadOptions.MostSkippedRows);
        return finding switch
        {
            { Kind: FindingKind.LostRowTerminators or FindingKind.TooManyColumns or FindingKind.RowTooLarge }
                when finding.Effect == FindingEffect.Fatal =>
                [Try("Re-split into rows", new(Remedy.Resplit) { Width = finding.Width }, RemedyInput.Width, group, cancellation)],
            { Kind: FindingKind.AmbiguousDate } =>
                [ForColumn("the day comes first", Remedy.ReadDayFirst), ForColumn("the month comes first", Remedy.ReadMonthFirst)],
            { Kind: FindingKind.AmbiguousNumber } =>
                [ForColumn("decimals follow a point", Remedy.ReadDecimalPoint),
                    ForColumn("decimals follow a comma", Remedy.ReadDecimalComma)],
            { Kind: FindingKind.CurrencyAmounts } => [ForColumn("convert the amounts to numbers", Remedy.Convert)],
            { Kind: FindingKind.NullMarkers, Column: not null } => [ForColumn("read the markers as null", Remedy.Convert)],
            { Kind: FindingKind.SecondTable } =>
                [Reread("Read this table instead", options with { SkipRows = linesAbove })],
            { Kind: FindingKind.JoinedHeader } => [Reread("Only the first row is the header", options with { HasHeader = true })],
            { Kind: FindingKind.GuessedEncoding } =>
                file.Settings.Encoding.RunnersUp.Select(name => Reread($"Read as {name}", options with { Encoding = name })),
            _ => [],
        };
    }

    private RemedyOffer Try(string title, RepairStep step, RemedyInput input, FindingGroup group, CancellationToken cancellation)
    {
        var offer = new RemedyOffer(title, step, input) { Options = options with { Recipe = (options.Recipe ?? Recipe.Empty).With(step) } };
        var trial = new RemedyTrial((DelimitedFile)dataset);
        return group.Effect == FindingEffect.Fatal ? trial.OnWholeFile(offer, group.Examples[0], cancellation)
            : step.Remedy.ConvertsColumn() ? trial.OnColumn(offer, cancellation)
            : trial.OnRows(offer, group, cancellation);
    }
}
