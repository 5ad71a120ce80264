using IngestStudio.Formats.Delimited.Rows;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Delimited;

/// <summary>Profiles every value of a slice.</summary>
internal sealed class ProfileSurvey(DelimitedFile file, Slice slice, ReadContext context, ValueProfile[] profiles) : SurveyReader
{
    private readonly RowReader _rows = file.OpenRows(slice, context, () =>
    {
        context.Cancellation.ThrowIfCancellationRequested();
        return false;
    });

    private SliceEnd? _end;

    public override long BytesRead => file.TextPlan.Content.StoredPosition(_rows.Cursor.Window.Source) - slice.Start;

    public override SliceEnd? End => _end;

    public static ValueProfile[] Run(DelimitedFile file, ScanOptions options)
    {
        var total = ColumnTyping.NewProfiles(file.Schema.Count);

        // What other files of the folder have shown must not be forgotten.
        Include(file.Profiles);
        SurveyScan.Run(file, () => ColumnTyping.NewProfiles(total.Length), (slice, context, own) =>
            new ProfileSurvey(file, slice, context, own), Include, options);
        return total;

        void Include(IEnumerable<ValueProfile> own)
        {
            foreach (var (all, part) in total.Zip(own))
                all.Include(part);
        }
    }

    public override void Dispose() => _rows.Dispose();

    protected override bool ObserveNext()
    {
        if (_rows.Next())
        {
            ColumnTyping.Observe(_rows, profiles);
        }
        else
        {
            _end = new SliceEnd(_rows.Cursor.Window.Offset, _rows.Cursor.NextLine - 1, _rows.HasTableEnded
                ? StopReason.EndOfTable
                : StopReason.EndOfSlice);
        }

        return _end is null;
    }
}
