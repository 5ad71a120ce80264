using IngestStudio.Components.Grid;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Components.Doctor;

/// <summary>The rows around a finding, and which of them it is about.</summary>
internal sealed record FindingPlace(PreviewSource? Rows, int? Row)
{
    /// <param name="shown">Its rows are kept if they are still right, so that the grid only scrolls.</param>
    public static FindingPlace Of(Checkup checkup, Finding? finding, FindingPlace? shown, CancellationToken cancellation)
    {
        if (checkup.Head is not { } preview)
            return new(null, null);
        var dataset = checkup.Report.Dataset;
        var isOnRow = finding is { Line: > 0, Effect: not FindingEffect.Fatal };
        if (isOnRow && checkup.IsWhole && !preview.IsComplete && IndexIn(preview, checkup, finding!) < 0)
            preview = Preview.At(dataset, finding!, cancellation: cancellation);
        var rows = shown?.Rows is { } kept && ReferenceEquals(kept.Preview, preview)
            ? kept
            : new PreviewSource(preview, dataset.Name) { ShowsLines = dataset is DelimitedFile { TextPlan.Dialect.RowWidth: null } };
        return new(rows, isOnRow && IndexIn(preview, checkup, finding!) is >= 0 and var row ? row : null);
    }

    /// <summary>The row after a skipped line stands in for it. In a folder, only marked rows say which file they are from.</summary>
    private static int IndexIn(Preview preview, Checkup checkup, Finding finding) => preview.Rows.ToList().FindIndex(row =>
        checkup.IsElsewhere(finding) ? row.Finding?.File == finding.File && row.Line == finding.Line : row.Line >= finding.Line);
}
