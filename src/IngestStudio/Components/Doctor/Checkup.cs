using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using IngestStudio.Reading;

namespace IngestStudio.Components.Doctor;

/// <summary>What is known to be wrong with a dataset, from its first rows or from all of them.</summary>
/// <param name="Head">The first rows; null if they cannot be read.</param>
public sealed record Checkup(FileReport Report, ReadOptions Options, Preview? Head, bool IsWhole)
{
    /// <summary>Whether the suggested repairs would mend anything.</summary>
    internal bool HasSuggestion { get; private init; }

    internal Remedies Remedies => new(Report.Dataset, Options);

    internal long? TotalRows => IsWhole && Report.Fatal is null ? Report.Rows + Report.RowsRejected : null;

    /// <summary>The gravest finding that the user has not yet decided about.</summary>
    internal Finding? Next => Findings.FirstOrDefault(finding => !IsQuarantined(finding)) ?? Findings.FirstOrDefault();

    private IEnumerable<Finding> Findings => Report.Groups.SelectMany(group => group.Examples);

    internal static Checkup OfHead(Dataset dataset, Preview? head, Finding? failure, ReadOptions options, CancellationToken cancellation)
    {
        var findings = head is null
            ? [failure! with { Effect = FindingEffect.Fatal }]
            : head.Rows.Select(row => row.Finding).OfType<Finding>().Concat(head.Notes);
        var groups = findings.GroupBy(finding => (finding.Kind, finding.Effect))
            .Select(group => new FindingGroup(group.Key.Kind, group.Key.Effect, group.Count(), [.. group]))
            .OrderByDescending(group => group.Effect).ThenBy(group => group.Kind);
        var report = new FileReport(dataset, head?.Batch.RowCount ?? 0, [.. groups]);
        return new Checkup(report, options, head, IsWhole: false).WithSuggestion(cancellation);
    }

    internal static Checkup OfAll(Dataset dataset, bool hasHead, ReadOptions options, ScanOptions scan)
    {
        var report = FileReport.Scan(dataset, scan);
        var head = hasHead ? Preview.Read(report.Dataset, cancellation: scan.Cancellation) : null;
        return new Checkup(report, options, head, IsWhole: true).WithSuggestion(scan.Cancellation);
    }

    /// <summary>Names a finding in a URL, by what stays the same from one scan to the next.</summary>
    internal string KeyOf(Finding finding) => $"{finding.KindName}:{finding.Line}"
        + (finding.Column is null ? "" : $":{finding.Column}") + (IsElsewhere(finding) ? $"@{finding.File}" : "");

    /// <summary>A link from a rejected row does not know the column.</summary>
    internal Finding? Find(string? key) => key is null ? null : Findings.FirstOrDefault(finding => KeyOf(finding) == key)
        ?? Findings.FirstOrDefault(finding => KeyOf(finding with { Column = null }) == key);

    internal bool IsQuarantined(Finding finding) => finding.Effect == FindingEffect.Rejected && (Options.Recipe?.Steps ?? []).Any(step =>
        step.Remedy == Remedy.Quarantine && (step.Row is null ? step.Kind == finding.Kind : step.Row == finding.RawText));

    /// <summary>True for a finding about one file of a folder.</summary>
    internal bool IsElsewhere(Finding finding) => finding.File != Report.Dataset.Name;

    internal string Summary()
    {
        if (Report.Fatal is { } fatal)
            return $"{FindingText.Title(fatal.Kind)}: the rows cannot be read as they are.";
        var (rejected, repaired) = (Report.RowsRejected, Report.RowsRepaired);
        var rows = Display.Count(Report.Rows + rejected, "row");
        var scope = IsWhole || Head is { IsComplete: true } ? rows : $"the first {rows}";
        return (rejected == 0 ? $"No malformed row in {scope}." : $"{Display.Count(rejected)} of {scope} malformed.")
            + (repaired == 0 ? "" : $" {Display.Count(repaired)} repaired.");
    }

    /// <summary>What a user would miss in the rows alone: records and files that are left out, and files that drift.</summary>
    internal string Remarks() => string.Join(' ', Report.Groups.Select(group => group.Kind switch
    {
        FindingKind.EmptyArray when group.Effect == FindingEffect.Filtered =>
            $"Left out: {Display.Count(group.Count, "record")} with an empty array.",
        FindingKind.ColumnDrift => $"Other columns in {FilesOf(group)}.",
        FindingKind.PassedOver => $"Passed over: {FilesOf(group)}.",
        _ => null,
    }).OfType<string>());

    private static string FilesOf(FindingGroup group) => Path.GetFileName(group.Examples[0].File) + (group.Count > 1 ? " and others" : "");

    private Checkup WithSuggestion(CancellationToken cancellation) => this with
    {
        HasSuggestion = !Options.Recipe.HasSuggested() && Report.Groups.Any(group => group.Effect switch
        {
            FindingEffect.Fatal => group.Kind == FindingKind.LostRowTerminators,
            FindingEffect.Rejected when group.Examples.All(IsQuarantined) => false,
            FindingEffect.Rejected when IsElsewhere(group.Examples[0]) => true,
            FindingEffect.Rejected => Remedies.For(group, cancellation)
                .Any(offer => Recipe.Suggested.Steps.Any(step => step.Remedy == offer.Step?.Remedy)),
            _ => false,
        }),
    };
}
