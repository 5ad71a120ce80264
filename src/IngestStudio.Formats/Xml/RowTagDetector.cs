using System.Xml;
using IngestStudio.Formats.Records;

namespace IngestStudio.Formats.Xml;

/// <summary>Finds the element that makes a row: of those that repeat, the one that holds the most.</summary>
internal static class RowTagDetector
{
    private const int MostPaths = 5000;

    /// <summary>Local names, the likeliest first.</summary>
    public static List<string> Rank(string sample)
    {
        var document = Survey(sample);
        var all = Descendants(document).ToList();

        // Rows that miss most of the document are a list within one record.
        var repeating = all.Where(element => element.Repeats
            && element.Size * (element.IsRecord ? 3 : 1.3) >= document.Size - element.Depth).OrderByDescending(element => element.Size);
        var single = document;
        while (single.Children.Count == 1 && single.Children.Values.Single() is { IsRecord: true } only
            && !(single.HasText && single != document))
        {
            single = only;
        }

        var others = all.Where(element => element.IsRecord || element.Repeats).OrderByDescending(element => element.Repeats)
            .ThenByDescending(element => element.Size);
        return [.. repeating.Append(single).Concat(others).Concat(all.Take(1)).Select(element => element.Name)
            .Where(name => name.Length > 0).Distinct()];
    }

    private static IEnumerable<Element> Descendants(Element parent) =>
        parent.Children.Values.SelectMany(child => Descendants(child).Prepend(child));

    private static Element Survey(string sample)
    {
        var open = new List<Element> { new("", 0) };
        using var reader = XmlReader.Create(new StringReader(sample), XmlSource.Settings);
        try
        {
            for (var paths = 0; paths < MostPaths && reader.Read() && reader.Depth < RecordTape.MaxDepth;)
            {
                if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                    open[^1].HasText = true;
                if (reader.NodeType != XmlNodeType.Element)
                    continue;
                open.RemoveRange(reader.Depth + 1, open.Count - reader.Depth - 1);
                var parent = open[^1];
                if (!parent.Children.TryGetValue(reader.LocalName, out var element))
                    (parent.Children[reader.LocalName], paths) = (element = new Element(reader.LocalName, open.Count), paths + 1);
                element.Repeats |= element.LastParent == parent.Count;
                (element.LastParent, element.HasAttributes) = (parent.Count, element.HasAttributes || reader.HasAttributes);
                element.Count++;
                open.Add(element);
                open.ForEach(ancestor => ancestor.Size += 1 + reader.AttributeCount);
            }
        }
        catch (XmlException)
        {
            // The sample ends in the middle. If the file itself is damaged, reading will say so.
        }

        return open[0];
    }

    /// <summary>All elements at one path.</summary>
    private sealed class Element(string name, int depth)
    {
        public string Name => name;

        public int Depth => depth;

        public Dictionary<string, Element> Children { get; } = [];

        public int Count { get; set; }

        public int LastParent { get; set; } = -1;

        public int Size { get; set; }

        public bool Repeats { get; set; }

        public bool HasAttributes { get; set; }

        public bool HasText { get; set; }

        public bool IsRecord => Children.Count > 0 || HasAttributes;
    }
}
