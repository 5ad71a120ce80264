using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Folders;

/// <summary>Opens the files of a folder, and opens again those whose close calls the others decide.</summary>
internal static class FolderSurvey
{
    public static Dataset[] Open(IReadOnlyList<LakeFile> files, OpenContext context)
    {
        var opened = InParallel.Map(files, file => FileFormats.Open(file, context), context.Cancellation);
        var header = opened.OfType<DelimitedFile>().Where(file => file.Settings.HasHeader.Value)
            .GroupBy(file => string.Join('\n', file.TextPlan.Names)).Where(group => group.Count() > 1)
            .MaxBy(group => group.Count())?.First().TextPlan.Names;
        var tag = opened.OfType<RecordFile>().Where(file => file.Format == "xml").CountBy(file => file.RowTag!.Value)
            .OrderByDescending(group => group.Value).FirstOrDefault().Key;
        return [.. opened.Select((file, i) => file switch
        {
            // Where all is text, a first row that shares no name with the others' header is data.
            DelimitedFile { Settings.HasHeader: { Value: true, RunnersUp: [_] } } text when text.Schema.Count == header?.Count
                && !text.TextPlan.Names.Intersect(header, StringComparer.OrdinalIgnoreCase).Any() =>
                Reopen(i, context.Options with { HasHeader = false }) is DelimitedFile bare ? bare.WithNames(header) : file,

            // A file with one record takes a list within that record for its rows.
            RecordFile { Format: "xml", RowTag: { IsChosen: false } own } when own.RunnersUp.Contains(tag) =>
                Reopen(i, context.Options with { RowTag = tag }),
            _ => file,
        })];

        Dataset Reopen(int file, ReadOptions options) => FileFormats.Open(files[file], context with { Options = options });
    }
}
