using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Records;

namespace IngestStudio.Topics.Events;

/// <summary>The JSON objects in a buffer's events. A slice counts events, and a row's line is its event's place, from 1.</summary>
internal sealed record EventRecords(string Address, EventBuffer Events) : RecordSource
{
    public override string Format => "json";

    public override string Name => Address;

    public override long StoredBytes => Events.Bytes;

    public override bool MayLackFields => true;

    public override IEnumerable<Slice> Plan(long sliceBytes)
    {
        var start = 0;
        for (var end = 1; end < Events.Count; end++)
        {
            if (Events.StartOf(end) - Events.StartOf(start) >= sliceBytes)
            {
                yield return new Slice(0, start, end, Events.StartOf(end) - Events.StartOf(start));
                start = end;
            }
        }

        yield return new Slice(0, start, Events.Count, Events.Bytes - Events.StartOf(start));
    }

    public override RecordReader Open(Slice slice, ReadContext context) => new EventRecordReader(this, slice, context);

    /// <summary>Puts the event's partition and offset in place of a finding's line.</summary>
    public Finding Locate(Finding finding) =>
        finding.Line > 0 && Events[(int)finding.Line - 1] is var entry
            ? finding with { Line = 0, Message = $"Partition {entry.Partition}, offset {entry.Offset}: {finding.Message}" }
            : finding;
}
