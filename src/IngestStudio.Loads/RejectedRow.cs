using IngestStudio.Formats.Reading;

namespace IngestStudio.Loads;

/// <summary>A quarantined row. <paramref name="Kind"/> is a finding kind in kebab case, such as <c>too-many-fields</c>.</summary>
public sealed record RejectedRow(string File, long Line, long ByteOffset, string Kind, string Reason, string RawText)
{
    /// <summary>
    /// Set if the row was rejected after it was read: the index of the step, -1 for the declared schema, or the number of steps
    /// for the table's types. <see cref="RawText"/> is then the row as JSON.
    /// </summary>
    public int? Stage { get; init; }

    internal static RejectedRow Of(Finding finding) =>
        new(finding.File, finding.Line, finding.ByteOffset, finding.KindName, finding.Message, finding.RawText ?? "")
        {
            Stage = finding.Stage,
        };
}
