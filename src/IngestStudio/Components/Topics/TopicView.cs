using System.Text;
using IngestStudio.Components.Grid;
using IngestStudio.Components.Shell;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Topics;
using IngestStudio.Topics.Events;
using IngestStudio.Topics.Reading;

namespace IngestStudio.Components.Topics;

/// <summary>A peek as grids, newest message first.</summary>
/// <param name="Table">Null if the messages give no columns.</param>
internal sealed record TopicView(TopicPeek Peek, IGridSource? Table, IGridSource Raw, IGridSource Partitions)
{
    private const int LongestBody = 64 << 10;

    public static TopicView Of(TopicAddress address, TopicPeek peek, Viewer viewer, CancellationToken cancellation)
    {
        var newest = peek.Events.Reverse().ToList();
        var raw = new ListSource<TopicEvent>(
            newest,
            (new("Partition") { IsNumeric = true }, item => $"{item.Partition}"),
            (new("Offset") { IsNumeric = true }, item => $"{item.Offset}"),
            (new("Enqueued"), item => item.Time is { } time ? viewer.Time(time) : null),
            (new("Key"), item => item.Key),
            (new("Body") { Fills = true }, item => item.Body is { } body ? TextOf(body) : null));
        var partitions = new ListSource<PartitionExtent>(
            peek.Partitions,
            (Number("Partition"), extent => $"{extent.Partition}"),
            (Number("First offset"), extent => $"{extent.First}"),
            (Number("Next offset"), extent => $"{extent.End}"),
            (Number("Messages"), extent => Display.Count(extent.Count)));
        return new TopicView(peek, TableOf(address, newest, cancellation), raw, partitions);

        static GridColumn Number(string name) => new(name) { IsNumeric = true, Width = 140 };
    }

    private static string TextOf(byte[] body) =>
        body.Length > LongestBody ? Encoding.UTF8.GetString(body, 0, LongestBody) + "…" : Encoding.UTF8.GetString(body);

    private static PreviewSource? TableOf(TopicAddress address, List<TopicEvent> events, CancellationToken cancellation)
    {
        try
        {
            var rows = EventDataset.Open(address, EventBuffer.Of(events), ReadOptions.Detect, addsColumns: true, cancellation);
            return rows.Schema.Count == 0 ? null : new PreviewSource(Preview.Read(rows, cancellation: cancellation), rows.Name);
        }
        catch (StudioException)
        {
            // Such as too many different keys. The raw messages are still worth seeing.
            return null;
        }
    }
}
