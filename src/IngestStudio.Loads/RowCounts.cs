using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>What became of the rows of a slice, or of all slices so far.</summary>
internal sealed class RowCounts
{
    private const int MostExamples = 20;

    public long Loaded { get; set; }

    public long Rejected { get; set; }

    public long Corrupt { get; set; }

    public long Filtered { get; set; }

    public long Skipped { get; set; }

    public List<Finding> BadRows { get; init; } = [];

    public List<Finding> Remarks { get; init; } = [];

    public void Add(Finding finding)
    {
        Skipped += finding.Effect == FindingEffect.Skipped ? finding.Rows : 0;
        Filtered += finding.Effect == FindingEffect.Filtered ? finding.Rows : 0;
        Rejected += finding.Effect == FindingEffect.Rejected ? 1 : 0;
        Corrupt += finding.Kind == FindingKind.KeptAsCorrupt ? 1 : 0;
        if ((finding.Effect == FindingEffect.Rejected || finding.Kind == FindingKind.KeptAsCorrupt) && BadRows.Count < MostExamples)
            BadRows.Add(finding);
        if (IsRemark(finding) && !Remarks.Exists(other => other.Kind == finding.Kind && other.Effect == finding.Effect))
            Remarks.Add(finding);
    }

    public void Add(RowCounts slice, long linesBefore)
    {
        (Loaded, Rejected, Corrupt) = (Loaded + slice.Loaded, Rejected + slice.Rejected, Corrupt + slice.Corrupt);
        (Filtered, Skipped) = (Filtered + slice.Filtered, Skipped + slice.Skipped);
        BadRows.AddRange(slice.BadRows.Take(MostExamples - BadRows.Count).Select(finding => finding.After(linesBefore)));
        Remarks.AddRange(slice.Remarks.Take(MostExamples - Remarks.Count).Select(finding => finding.After(linesBefore)));
    }

    /// <summary>Whether it tells of data that the table lacks or has in another form, though no row was rejected.</summary>
    private static bool IsRemark(Finding finding) => finding
        is { Kind: FindingKind.SecondTable or FindingKind.OutsideRows or FindingKind.LostPrecision }
        or { Kind: FindingKind.InvalidBytes, Effect: FindingEffect.Noted };
}
